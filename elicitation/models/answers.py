"""What the experts give."""

from typing import Any

from django.db import models

from elicitation.models.studies import Assessment, Expert
from methods import limits
from methods.questions import QuestionKey


class Round(models.Model):
    assessment = models.ForeignKey(Assessment, models.CASCADE, related_name="rounds")
    number = models.PositiveIntegerField()
    is_open = models.BooleanField()

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["assessment", "number"], name="one_round_per_number"),
            models.UniqueConstraint(fields=["assessment"], condition=models.Q(is_open=True), name="one_open_round"),
        ]

    def __str__(self) -> str:
        return f"Round {self.number}"


class Response(models.Model):
    """One expert's answers in one round."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="responses")
    expert = models.ForeignKey(Expert, models.CASCADE, related_name="responses")
    submitted_at = models.DateTimeField(null=True)
    # Open for changes again after submitting. What was submitted counts until it is submitted anew.
    is_revising = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "expert"], name="one_response_per_round")]

    def __str__(self) -> str:
        return f"{self.expert.key}, {self.round}"

    @property
    def is_locked(self) -> bool:
        return self.submitted_at is not None and not self.is_revising


class Answer(models.Model):
    """Tied to its question by keys, not rows, so that no change to the setup deletes it."""

    class State(models.TextChoices):
        GIVEN = "given"
        CANNOT_JUDGE = "cannot-judge"
        INCOMPLETE = "incomplete"

    response = models.ForeignKey(Response, models.CASCADE, related_name="answers")
    task_key = models.CharField(max_length=limits.ID_LENGTH, blank=True)
    item = models.CharField(max_length=limits.NAME_LENGTH)
    state = models.CharField(max_length=20, choices=State)
    value = models.JSONField(null=True)
    comment = models.TextField(blank=True)
    # `counted` as it was when the expert last submitted.
    submitted = models.JSONField(null=True)
    # The form's fields as the expert left them, so that half an answer is kept too.
    entry = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=1)
    # The browser tab that wrote last, and when by its clock: a retry is then no conflict.
    writer = models.CharField(max_length=40, blank=True)
    sequence = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["response", "task_key", "item"], name="one_answer_per_question"),
            models.CheckConstraint(
                condition=models.Q(state="given", value__isnull=False)
                | models.Q(state__in=["cannot-judge", "incomplete"], value__isnull=True),
                name="value_only_when_given",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.task_key} {self.item}: {self.state}"

    @property
    def question_key(self) -> QuestionKey:
        return (self.task_key or None, self.item)

    @property
    def counted(self) -> dict[str, Any] | None:
        """What a run would take from this answer as it stands."""
        return {"value": self.value, "comment": self.comment} if self.is_complete else None

    @property
    def is_complete(self) -> bool:
        return self.state != self.State.INCOMPLETE
