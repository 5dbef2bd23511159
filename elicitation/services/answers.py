from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.entries import Edit, entry_of, read_entry
from elicitation.models import Answer, Assessment, Expert, Response
from elicitation.questionnaire import Page
from elicitation.refusal import Refusal
from elicitation.services.changes import Affects, changing, record
from methods import limits


class StaleEdit(Refusal):
    """The answer was changed elsewhere after the expert's page showed it."""

    def __init__(self, stored: Answer) -> None:
        super().__init__(_("This answer was changed in another tab or on another device."))
        self.stored = stored


@transaction.atomic
def save_answer(expert: Expert, assessment: Assessment, edit: Edit) -> Answer | None:
    """Store whatever the form holds, even half an answer. None means that it holds nothing, and never has."""
    if len(edit.comment) > limits.COMMENT_LENGTH:
        raise Refusal(_("A comment can have at most %(limit)d characters.") % {"limit": limits.COMMENT_LENGTH})
    question = edit.question
    response = _open_response(expert, assessment)
    place = {"task_key": question.task or "", "item": question.item}
    stored = response.answers.filter(**place).first()
    if (edit.entry, edit.comment) == (entry_of(question, stored), stored.comment if stored else ""):
        return stored
    if response.is_locked:
        raise Refusal(_("You have submitted these answers. Choose “Change my answers” to edit them."))
    if stored and edit.writer and edit.writer == stored.writer:
        if edit.sequence <= stored.sequence:
            return stored
    elif stored and edit.revision != stored.revision:
        raise StaleEdit(stored)
    answer = stored or Answer(response=response, revision=0, **place)
    reading = read_entry(question, edit.entry)
    answer.state, answer.value, answer.entry, answer.comment = (
        reading.state,
        reading.value,
        edit.entry,
        edit.comment,
    )
    answer.revision, answer.writer, answer.sequence = answer.revision + 1, edit.writer, edit.sequence
    answer.save()
    detail = {"assessment": assessment.key, "state": answer.state, "value": answer.value, **place}
    record(expert.study, expert, "answer-saved", Affects.INTERIM_RUNS, **detail)
    return answer


@transaction.atomic
def copy_answers(expert: Expert, assessment: Assessment, source: Page, target: Page) -> None:
    """Answer the questions that are still blank on `target` as those on `source` are answered."""
    for given, blank in zip(source.items, target.items, strict=True):
        if given.is_complete and not blank.entry:
            save_answer(expert, assessment, Edit(blank.question, given.entry, blank.comment, blank.revision))


def submit_answers(expert: Expert, assessment: Assessment) -> None:
    with changing(expert.study):
        response = _open_response(expert, assessment)
        if response.is_locked:
            return
        answers = list(response.answers.all())
        if not any(answer.is_complete for answer in answers):
            raise Refusal(_("Answer at least one question before you submit."))
        for answer in answers:
            answer.submitted = answer.counted
        Answer.objects.bulk_update(answers, ["submitted"], batch_size=200)
        response.submitted_at, response.is_revising = timezone.now(), False
        response.save()
        record(expert.study, expert, "answers-submitted", assessment=assessment.key)


def start_revising(expert: Expert, assessment: Assessment) -> None:
    with changing(expert.study):
        response = _open_response(expert, assessment)
        if response.is_locked:
            response.is_revising = True
            response.save()
            record(expert.study, expert, "revising-started", Affects.NOTHING, assessment=assessment.key)


def _open_response(expert: Expert, assessment: Assessment) -> Response:
    current = assessment.rounds.filter(is_open=True).first()
    if current is None:
        raise Refusal(_("This questionnaire has been closed. What you saved before is kept."))
    return Response.objects.select_for_update().get_or_create(round=current, expert=expert)[0]
