"""Who has answered how much."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from elicitation.models import Answer, Assessment, Expert, Round
from elicitation.study_file import StudyContent


@dataclass(frozen=True)
class Standing:
    expert: Expert
    asked: int
    answered: int
    has_started: bool
    submitted_at: datetime | None
    is_drafting: bool  # Has answers or changes that are not submitted.


@dataclass(frozen=True)
class Turnout:
    assessment: Assessment
    round: Round | None
    is_set_up: bool
    questions: int
    standings: list[Standing]

    @property
    def submitted(self) -> int:
        return sum(standing.submitted_at is not None for standing in self.standings)

    @property
    def drafting(self) -> list[Expert]:
        return [standing.expert for standing in self.standings if standing.is_drafting]


def count_turnout(assessment: Assessment, content: StudyContent) -> Turnout:
    plan = content.plan(assessment)
    questions = {question.key: question for question in assessment.method.questions(plan)}
    current = assessment.rounds.last()
    responses = {response.expert_id: response for response in current.responses.all()} if current else {}
    answers = Answer.objects.filter(response__round=current).exclude(state=Answer.State.INCOMPLETE)
    answered = Counter(
        expert
        for expert, task, item in answers.values_list("response__expert", "task_key", "item")
        if (task or None, item) in questions
    )
    standings = []
    for expert in content.experts:
        response = responses.get(expert.pk)
        asked = sum(question.is_for(expert.key) for question in questions.values())
        submitted_at = response.submitted_at if response else None
        is_drafting = response is not None and not response.is_locked and answered[expert.pk] > 0
        standings.append(Standing(expert, asked, answered[expert.pk], response is not None, submitted_at, is_drafting))
    return Turnout(assessment, current, bool(plan.tasks or questions), len(questions), standings)
