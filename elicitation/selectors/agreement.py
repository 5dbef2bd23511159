"""Where a panel disagrees, how much that matters, and how it has moved across the rounds."""

from collections import Counter, defaultdict
from functools import cached_property
from operator import attrgetter
from statistics import fmean
from typing import Any, NamedTuple

from elicitation.models import Round
from elicitation.selectors.history import CountedAnswer, History, judgment_of
from elicitation.selectors.scores import borrowed_weights
from methods.agreement import USUAL_DISPUTE, Share, disagreements
from methods.insights.influence import disputed_questions, question_influences
from methods.preparation import Judgments, counted
from methods.questions import Question, QuestionKey


class Dispute(NamedTuple):
    question: Question
    task: str
    now: float
    first: float  # In the first round in which two had answered it.
    influence: float | None
    is_disputed: bool
    answers: int
    spread: list[Share]  # For the team, who may see every answer, so also where there are only two.


class RoundSummary(NamedTuple):
    round: Round
    disagreement: float | None
    disputed: int
    changed: int
    suggested: int
    verdicts: Counter[str]


class PanelState:
    """Each expert's latest submitted answer to each question, as it stood after some round."""

    def __init__(self, history: History, given: list[CountedAnswer]) -> None:
        self.assessment = history.assessment
        self.target = history.target
        self.answers: dict[QuestionKey, dict[str, CountedAnswer]] = {key: {} for key in self.target.questions}
        for answer in sorted(given, key=attrgetter("round")):
            self.answers[answer.key][answer.expert] = answer

    @cached_property
    def _judgments(self) -> Judgments:
        questions = self.target.questions
        return {
            key: {expert: judgment_of(questions[key], answer) for expert, answer in answers.items()}
            for key, answers in self.answers.items()
        }

    def values(self, key: QuestionKey) -> list[Any]:
        """Without "cannot judge"."""
        return [judgment.value for judgment in self._judgments[key].values() if judgment.value is not None]

    @cached_property
    def disagreements(self) -> dict[QuestionKey, float]:
        return disagreements(self.target.questions.values(), lambda question: self.values(question.key))

    @cached_property
    def influences(self) -> dict[QuestionKey, float]:
        """A question has none while its task has no HEP."""
        if not self.disagreements:
            return {}
        questions = list(self.target.questions.values())
        plan, panel = counted(self.target.method, self.target.plan, questions, self._judgments, "panel")
        if borrowed := borrowed_weights(self.assessment):
            panel = borrowed.applied_to(panel)
        influences = question_influences(self.target.method, plan, panel)
        return {key: influence for key, influence in influences.items() if key in self.disagreements}

    def disputed(self, threshold: float = USUAL_DISPUTE) -> set[QuestionKey]:
        return disputed_questions(self.disagreements, self.influences, threshold)


class Agreement:
    def __init__(self, history: History) -> None:
        self.history = history
        self.questions = {
            key: question for key, question in history.target.questions.items() if not question.is_private
        }
        self._given = list(history.given(history.counting))
        self.now = PanelState(history, self._given)

    @cached_property
    def _states(self) -> dict[Round, PanelState]:
        """After each round."""
        states = {}
        for current in self.history.assessment.rounds.all():
            given = [answer for answer in self._given if answer.round <= current.number]
            states[current] = self.now if len(given) == len(self._given) else PanelState(self.history, given)
        return states

    @cached_property
    def first(self) -> dict[QuestionKey, float]:
        """Each question's disagreement in the first round in which two had answered it."""
        levels: dict[QuestionKey, float] = {}
        for state in self._states.values():
            levels = state.disagreements | levels
        return levels

    @cached_property
    def rounds(self) -> list[RoundSummary]:
        summaries = []
        before = PanelState(self.history, [])
        for current, state in self._states.items():
            suggested = self.history.counting.filter(response__round=current, suggestion__isnull=False)
            verdicts = Counter(suggested.values_list("verdict", flat=True))
            mean = fmean(state.disagreements.values()) if state.disagreements else None
            changed = self._count_changes(before, state)
            summaries.append(RoundSummary(current, mean, len(state.disputed()), changed, verdicts.total(), verdicts))
            before = state
        return summaries

    def _count_changes(self, before: PanelState, after: PanelState) -> int:
        return sum(
            1
            for key in self.questions
            for expert, earlier in before.answers[key].items()
            if earlier.content["value"] != after.answers[key][expert].content["value"]
        )

    def ranked(self) -> list[QuestionKey]:
        """Every question that can be asked again: by influence, and then by disagreement."""
        influences = self.now.influences
        levels = self.now.disagreements
        return sorted(self.questions, key=lambda key: (-influences.get(key, 1), -levels.get(key, 0)))

    def disputes(self, most: int) -> list[Dispute]:
        """The questions on which answers differ, the most influential first."""
        disputed = self.now.disputed()
        keys = [key for key in self.ranked() if self.now.disagreements.get(key) or self.now.influences.get(key, 1) > 1]
        disputes = []
        for key in keys[:most]:
            question = self.questions[key]
            values = self.now.values(key)
            dispute = Dispute(
                question=question,
                task=self.task_name(question),
                now=self.now.disagreements[key],
                first=self.first[key],
                influence=self.now.influences.get(key),
                is_disputed=key in disputed,
                answers=len(values),
                spread=question.kind.shares(values),
            )
            disputes.append(dispute)
        return disputes

    def task_name(self, question: Question) -> str:
        return self.history.target.names[question.task][-1] if question.task else question.heading

    def comments(self) -> list[tuple[Question, str, CountedAnswer]]:
        """Of every round, since experts see an earlier comment even after its writer has replaced it."""
        distinct: dict[QuestionKey, dict[tuple[str, str], CountedAnswer]] = defaultdict(dict)
        for answer in self._given:
            if comment := answer.content["comment"]:
                distinct[answer.key][answer.expert, comment] = answer
        return [
            (question, self.task_name(question), answer)
            for key, question in self.questions.items()
            for answer in distinct[key].values()
        ]
