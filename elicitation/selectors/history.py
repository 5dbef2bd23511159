"""An assessment's answers across its rounds."""

import json
from collections import defaultdict
from collections.abc import Iterator, Set
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, TextField
from django.db.models.functions import Cast

from elicitation.models import Answer, Assessment, Round
from elicitation.selectors.round_snapshot import RoundSnapshot
from methods.agreement import FEWEST_FOR_A_SPREAD
from methods.panel import Judgment
from methods.questions import Question, QuestionKey

_PLACE = ("pk", "response__expert__key", "response__round__number", "task_key", "item", "is_hidden")


class CountedAnswer(NamedTuple):
    pk: int
    expert: str
    round: int
    key: QuestionKey
    content: dict[str, Any]  # As `Answer.counted` gives it. Equal answers may share one, so it is never changed.
    is_hidden: bool


class History:
    """Of the answers to `target`'s questions, which is the present setup or a round's."""

    def __init__(self, assessment: Assessment, target: RoundSnapshot) -> None:
        self.assessment = assessment
        self.target = target
        self.outdated = 0  # Counts the answers passed over because their question has changed its meaning.

    @property
    def answers(self) -> QuerySet[Answer]:
        return Answer.objects.filter(response__round__assessment=self.assessment)

    @property
    def counting(self) -> QuerySet[Answer]:
        """Without those of the experts who are excluded."""
        return self.answers.filter(response__expert__excluded="")

    @cached_property
    def _asked(self) -> dict[int, RoundSnapshot]:
        target = self.target
        return {
            number: target if frozen == target.data else RoundSnapshot(target.method, frozen, target.panel)
            for number, frozen in self.assessment.rounds.values_list("number", "frozen")
        }

    def fits(self, number: int, key: QuestionKey, value: Any) -> bool:
        """Whether what was given in that round answers one of the target's questions."""
        then = self._asked[number].questions.get(key)
        now = self.target.questions.get(key)
        if then is None or now is None:
            return False
        is_same = value is None or then is now or then.kind.keeps_meaning(value, now.kind)
        if not is_same:
            self.outdated += 1
        return is_same

    def is_reworded(self, given: CountedAnswer) -> bool:
        """Only a person can tell a mended spelling from another question, so the answer stays and is flagged."""
        then = self._asked[given.round]
        return then is not self.target and then.wording(given.key) != self.target.wording(given.key)

    def given(self, answers: QuerySet[Answer] | None = None, *, with_drafts: bool = False) -> Iterator[CountedAnswer]:
        answers = self.answers if answers is None else answers
        rows = _saved(answers) if with_drafts else _submitted(answers)
        questions = self.target.questions
        same_setup = {number for number, asked in self._asked.items() if asked is self.target}
        for pk, expert, number, task, item, is_hidden, content in rows:
            key = (task or None, item)
            if (number in same_setup and key in questions) or self.fits(number, key, content["value"]):
                yield CountedAnswer(pk, expert, number, key, content, is_hidden)

    def standing(self, answers: QuerySet[Answer] | None = None) -> dict[QuestionKey, dict[str, CountedAnswer]]:
        """Each expert's latest submitted answer to each question."""
        latest: dict[QuestionKey, dict[str, CountedAnswer]] = defaultdict(dict)
        for given in sorted(self.given(answers), key=attrgetter("round")):
            latest[given.key][given.expert] = given
        return latest

    def standing_before(self, current: Round, keys: Set[QuestionKey]) -> dict[QuestionKey, dict[str, CountedAnswer]]:
        earlier = self.counting.filter(_narrowed_to(keys), response__round__number__lt=current.number)
        return defaultdict(dict, {key: given for key, given in self.standing(earlier).items() if key in keys})

    def shown_values(self, current: Round, keys: Set[QuestionKey]) -> dict[QuestionKey, list[Any]]:
        """The panel's earlier answers that the round's experts may see. Questions that show none are left out."""
        if current.spreads.exists():
            fixed = current.spreads.filter(_narrowed_to(keys)).values_list("task_key", "item", "values")
            return {
                (task or None, item): values for task, item, values in fixed if values and (task or None, item) in keys
            }
        return {
            key: values
            for key, standing in self.standing_before(current, keys).items()
            if (values := values_to_show(self.target.questions[key], standing))
        }


def _saved(answers: QuerySet[Answer]) -> list[tuple[Any, ...]]:
    withdrawn = Q(submitted__isnull=False, response__round__number__gt=1)
    saved = answers.filter(~Q(state=Answer.State.INCOMPLETE) | withdrawn)
    rows = saved.values_list(*_PLACE, "value", "comment", "verdict", "on_paper")
    return [(*row[:6], Answer.content(*row[6:])) for row in rows]


def _submitted(answers: QuerySet[Answer]) -> list[tuple[Any, ...]]:
    # Thousands of answers on a scale of words are a few dozen different texts, and each is decoded once.
    decode = cache(json.loads)
    rows = answers.filter(submitted__isnull=False).values_list(*_PLACE, Cast("submitted", TextField()))
    return [(*row[:6], decode(row[6])) for row in rows]


def _narrowed_to(keys: Set[QuestionKey]) -> Q:
    """A page's questions are of one task. For more than that, it is simplest to read them all."""
    tasks = {task or "" for task, _item in keys}
    return Q(task_key__in=tasks) if len(tasks) <= 1 else Q()


def values_to_show(question: Question, standing: dict[str, CountedAnswer]) -> list[Any]:
    """What the panel may see of these answers: none, where that would give one away."""
    values = [given.content["value"] for given in standing.values() if given.content["value"] is not None]
    if question.is_private or len(values) < FEWEST_FOR_A_SPREAD:
        return []
    # Sorted, so that their order says nothing of who gave them.
    return sorted(values, key=json.dumps)


def judgment_of(question: Question, answer: CountedAnswer) -> Judgment:
    content = answer.content
    value = None if content["value"] is None else question.kind.parse(content["value"])
    return Judgment(value, content["comment"], answer.round, content["firm"], content["on_paper"])
