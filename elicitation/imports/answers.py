from functools import cached_property, partial
from typing import Any

from django.utils.translation import gettext as _

from elicitation.frozen import Frozen
from elicitation.history import History
from elicitation.imports.base import Change, Import, Proposal
from elicitation.models import Assessment, Expert, Round
from elicitation.services import imported_answers
from elicitation.sheets.answer_columns import answer_layout
from elicitation.sheets.answers import AnswerReader, Placed, keep_own_rows
from elicitation.sheets.forms import Cell, Column, form_workbook
from elicitation.sheets.table import Layout, Table
from elicitation.sheets.values import CANNOT_JUDGE, as_cell, choices, example
from methods.questions import Belief, Pairwise, Question, QuestionKey, WordWithConfidence

Json = dict[str, Any]


class AnswerImport(Import):
    """Into the latest round, on its questions."""

    kind = "answers"
    assessment: Assessment

    @cached_property
    def _round(self) -> Round | None:
        return self.assessment.rounds.last()

    @cached_property
    def _asking(self) -> Frozen:
        return self.content.frozen(self.assessment, self._round)

    @cached_property
    def _stored(self) -> dict[tuple[str, QuestionKey], dict[int, Json]]:
        """What is submitted, or else saved, by round."""
        history, stored = History(self.assessment, self._asking), dict[tuple[str, QuestionKey], dict[int, Json]]()
        for is_draft in (True, False):
            for one in history.given(with_drafts=is_draft):
                stored.setdefault((one.expert, one.key), {})[one.round] = one.content | {"is_draft": is_draft}
        return stored

    def layout(self) -> Layout:
        return answer_layout(self.content.panel)

    def propose(self, table: Table) -> Proposal:
        for row in (one for one in table.rows if table.text(one, "study") not in ("", str(self.study.pk))):
            table.fault(row, table.column("study"), _("this workbook was made for another study"))
            table.refuse_faults()
        keep_own_rows(table, self.assessment.key, [one.key for one in self.study.assessments.all()])
        if self.content.has_changed_since(self.assessment, self._round):
            table.notes.append(
                _("The study has changed since this round began. Start a new one to answer what is new.")
            )
        changes, taken = [], []
        for placed in AnswerReader(table, self._asking.plan, self._asking.questions.values()).read():
            answer, change = self._compare(table, placed)
            changes.append(change)
            taken += [answer] * (change.action != "keep")
        table.refuse_faults()
        return Proposal(changes, partial(imported_answers.enter_answers, assessment=self.assessment, answers=taken))

    def _compare(self, table: Table, placed: Placed) -> tuple[Any, Change]:
        answer, row, column = placed
        question, latest = self._asking.questions[answer.task, answer.item], self._round.number if self._round else 1
        number = answer.round if "round" in answer.model_fields_set else latest
        stored = self._stored.get((answer.expert, question.key), {}).get(number)
        defaults = {"round": number, "on_paper": True, "comment": stored and stored["comment"]}
        answer = answer.model_copy(
            update={key: one for key, one in defaults.items() if key not in answer.model_fields_set}
        )
        after = _in_words(question, answer.value, answer.comment)
        before = (
            stored
            and _in_words(question, stored["value"], stored["comment"]) + _(" (not submitted)") * stored["is_draft"]
        )
        if self._round and number != latest and before != after:
            message = _("this is for round %(number)d, and only round %(latest)d takes answers now")
            table.fault(row, table.column("round"), message % {"number": number, "latest": latest})
        subject = " · ".join(filter(None, [answer.expert, answer.task, question.subject]))
        subject += _(" · round %d") % number if number != latest else ""
        return answer, Change(row.number, subject, before or None, after, row.text(column))

    def template(self) -> bytes:
        """Wide, with the answers that count now."""
        questions, experts = list(self._asking.questions.values()), self.content.experts
        columns = [Column("task", 8), Column("task name", 28, look="wrapped"), Column("item", 12)]
        columns += [Column("question", 40, look="wrapped")]
        parts = ["", " confidence"] if self._asks_confidence else [""]
        columns += [Column(f"{expert.key}{part}", 18, look="asked") for expert in experts for part in parts]
        rows = [
            [
                one.task,
                self._about(one),
                one.item,
                one.subject,
                *(cell for expert in experts for cell in self._cells(expert, one)[:-1]),
            ]
            for one in questions
        ]
        advice = _("A column for each expert. Choose from a cell’s list; an empty cell changes nothing.")
        return form_workbook(_("Answers"), [f"{self.study.title}: {self.assessment}", advice], columns, rows)

    def questionnaire(self, expert: Expert) -> bytes:
        """For an expert with no connection. It holds their own answers, and nobody else's."""
        response = self._round.responses.filter(expert=expert).first() if self._round else None
        settled = response.settled_keys if response else set()
        asked = [one for key, one in self._asking.questions.items() if one.is_for(expert.key) and key not in settled]
        columns = [Column("About", 26, look="wrapped"), Column("Question", 52, look="wrapped")]
        columns += [
            Column("Your answer", 34, look="asked"),
            *[Column("How sure are you?", 18, look="asked")] * self._asks_confidence,
        ]
        columns += [Column("Comment", 30, look="asked")]
        columns += [Column(role, 0) for role in ("expert", "task", "item", "round", "assessment", "study")]
        whose = [self._round.number if self._round else 1, self.assessment.key, str(self.study.pk)]
        rows = [
            [self._about(one), _wording(one), *self._cells(expert, one), expert.key, one.task, one.item, *whose]
            for one in asked
        ]
        preamble = [
            self.study.title,
            _("For %s. Fill in the shaded cells, save the file, and send it back.") % expert,
            *self.assessment.method.account.briefing.replace(". ", ".\n").splitlines(),
        ]
        return form_workbook(_("Questionnaire"), preamble, columns, rows)

    @cached_property
    def _asks_confidence(self) -> bool:
        return any(isinstance(one.kind, WordWithConfidence) for one in self._asking.questions.values())

    def _about(self, question: Question) -> str:
        return " › ".join(self._asking.names[question.task]) if question.task else question.heading

    def _cells(self, expert: Expert, question: Question) -> list[Any]:
        """The answer, the confidence if the method asks for it, and the comment."""
        rounds, kind = self._stored.get((expert.key, question.key), {}), question.kind
        counted = [rounds[number] for number in sorted(rounds) if not rounds[number]["is_draft"]]
        value, comment = (counted[-1]["value"], counted[-1]["comment"]) if counted else (None, "")
        offered = [*choices(kind), CANNOT_JUDGE] * question.is_for(expert.key)
        cells = [
            Cell(as_cell(kind, value) if counted else "", offered, bool(example(kind)) or isinstance(kind, Pairwise))
        ]
        if isinstance(kind, WordWithConfidence):
            cells.append(Cell(kind.confidence.describe(value["confidence"]) if value else "", choices(kind.confidence)))
        return [*cells, *[""] * (self._asks_confidence and len(cells) == 1), comment]


def _wording(question: Question) -> str:
    typed = example(question.kind)
    typed = (
        _("Or type %s.") % (f"“{typed}”" if isinstance(question.kind, Belief) else typed)
        if typed and choices(question.kind)
        else typed
    )
    return "\n".join(filter(None, [question.subject, question.prompt, typed]))


def _in_words(question: Question, value: Any, comment: str | None) -> str:
    """In full precision, since a change is told by it."""
    words = as_cell(question.kind, dict(sorted(value.items())) if isinstance(value, dict) else value)
    if value and isinstance(question.kind, WordWithConfidence):
        words = question.kind.describe(value)
    return f"{words} (“{comment.strip()}”)" if comment else words
