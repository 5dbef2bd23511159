"""An assessment's questions laid out in pages, with one expert's answers."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from django.utils.translation import gettext as _

from elicitation.entries import Reading, entry_of, field_prefix, in_words, read_entry
from elicitation.models import Answer, Assessment, Expert, Response
from elicitation.study_file import StudyContent
from elicitation.widgets import Entry
from methods.plugin import Plan
from methods.questions import Feedback, Question


@dataclass(frozen=True)
class Item:
    question: Question
    entry: Entry
    comment: str = ""
    revision: int = 0
    refusal: str = ""  # Why this entry could not be stored.

    @classmethod
    def stored(cls, question: Question, answer: Answer | None) -> "Item":
        if answer is None:
            return cls(question, {})
        return cls(question, entry_of(question, answer), answer.comment, answer.revision)

    @cached_property
    def prefix(self) -> str:
        return field_prefix(self.question)

    @cached_property
    def reading(self) -> Reading:
        return read_entry(self.question, self.entry)

    @property
    def is_complete(self) -> bool:
        return self.reading.state != Answer.State.INCOMPLETE

    @property
    def words(self) -> str:
        return in_words(self.question, self.reading)

    @property
    def in_full(self) -> str:
        return f"{self.words} ({self.comment})" if self.comment else self.words

    @property
    def tone(self) -> str:
        return "failed" if self.refusal else "saved" if self.is_complete else "partial"

    @property
    def status(self) -> str:
        if self.refusal:
            return _("Not saved. %(reason)s") % {"reason": self.refusal}
        if self.is_complete:
            return _("Saved: %(answer)s") % {"answer": self.words}
        if self.reading.problem:
            return _("Kept, but it does not count yet. %(problem)s") % {"problem": self.reading.problem}
        return _("Your comment is saved. The question is not answered yet.") if self.comment else ""

    @property
    def template(self) -> str:
        return f"questions/{self.question.kind.name}.html"


@dataclass(frozen=True)
class Page:
    number: int
    title: str
    trail: list[str]  # The tasks above this one.
    items: list[Item]

    @property
    def preamble(self) -> str:
        return self.items[0].question.preamble

    @property
    def is_complete(self) -> bool:
        return all(item.is_complete for item in self.items)


class Questionnaire:
    """With no expert it is the analyst's blank preview."""

    def __init__(self, assessment: Assessment, content: StudyContent, expert: Expert | None = None) -> None:
        self.assessment, self.content, self.expert = assessment, content, expert
        self.round = assessment.rounds.last()

    @cached_property
    def plan(self) -> Plan:
        return self.content.plan(self.assessment)

    @cached_property
    def questions(self) -> list[Question]:
        questions = self.assessment.method.questions(self.plan)
        return [question for question in questions if self.expert is None or question.is_for(self.expert.key)]

    @cached_property
    def response(self) -> Response | None:
        return self.round.responses.filter(expert=self.expert).first() if self.round and self.expert else None

    @cached_property
    def pages(self) -> list[Page]:
        answers = {answer.question_key: answer for answer in self.response.answers.all()} if self.response else {}
        tree = self.content.tree
        tasks = {task.key: task for task in tree.leaves()}
        pages = []
        groups = groupby(self.questions, lambda question: (question.task, question.group))
        for number, ((key, _group), questions) in enumerate(groups, 1):
            items = [Item.stored(question, answers.get(question.key)) for question in questions]
            trail = [above.name for above in tree.ancestors(tasks[key])] if key else []
            pages.append(Page(number, tasks[key].name if key else items[0].question.heading, trail, items))
        return pages

    def feedback_on(self, page: Page) -> Feedback | None:
        given = [item for item in page.items if item.reading.state == Answer.State.GIVEN]
        values = {item.question.item: item.question.kind.parse(item.reading.value) for item in given}
        return self.assessment.method.feedback(self.plan, page.items[0].question.group, values)

    def source_for(self, page: Page) -> Page | None:
        """The previous page, if it asks the same things and has answers for some that are blank here."""
        previous = self.pages[page.number - 2]
        asked = [[(item.question.item, item.question.kind) for item in one.items] for one in (previous, page)]
        if page.number == 1 or len(page.items) == 1 or asked[0] != asked[1]:
            return None
        pairs = zip(previous.items, page.items, strict=True)
        return previous if any(given.is_complete and not here.entry for given, here in pairs) else None

    @property
    def is_open(self) -> bool:
        return self.round is not None and self.round.is_open

    @property
    def is_submitted(self) -> bool:
        return self.response is not None and self.response.is_locked

    @property
    def is_editable(self) -> bool:
        return self.is_open and not self.is_submitted

    @cached_property
    def answered(self) -> int:
        return sum(item.is_complete for page in self.pages for item in page.items)

    @property
    def unanswered(self) -> int:
        return len(self.questions) - self.answered

    @property
    def resume_at(self) -> Page | None:
        return next((page for page in self.pages if not page.is_complete), None)
