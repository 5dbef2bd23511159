"""A table of answers, read against an assessment's questions."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from elicitation.sheets.answer_columns import PER_EXPERT
from elicitation.sheets.answer_rows import RowFinder
from elicitation.sheets.cells import Row, refuse_mangled
from elicitation.sheets.names import Names, fold
from elicitation.sheets.table import Table
from elicitation.sheets.values import ValueReader, cannot_judge
from methods import limits
from methods.notation import listing, read_number
from methods.plugin import Plan
from methods.questions import Question, QuestionKey
from methods.schema import validate, whole, without_control_characters
from methods.study import Answer

MARKS = ("firm", "on_paper", "hidden")


class Placed(NamedTuple):
    answer: Answer  # Only the keys that the table gives are set.
    row: Row
    column: int


class _Columns(NamedTuple):
    expert: str  # Empty where each row names its own.
    value: int
    confidence: int | None
    comment: int | None


def is_marked_cannot_judge(table: Table, row: Row) -> bool:
    """Our export leaves such an answer's value empty, and says so in its status."""
    return fold(table.text(row, "status")) in ("cannotjudge", "replaced")


def keep_own_rows(table: Table, assessment: str, others: Sequence[str]) -> None:
    """An export holds every assessment of its study."""
    named = list(dict.fromkeys(filter(None, (table.text(row, "assessment") for row in table.rows))))
    if assessment in named and len(named) > 1:
        table.rows = [row for row in table.rows if table.text(row, "assessment") in (assessment, "")]
        table.notes.append(_("Only the rows of the assessment %s are read.") % assessment)
    elif assessment not in named and (len(named) > 1 or set(named) & set(others)):
        message = _("these answers are for %(named)s, and not for %(own)s") % {
            "named": listing(named),
            "own": assessment,
        }
        table.refuse(table.rows[0], table.column("assessment"), message)


class AnswerReader:
    def __init__(self, table: Table, plan: Plan, questions: Iterable[Question]) -> None:
        self.table, self.questions = table, {question.key: question for question in questions}
        self.finder = RowFinder(table, plan, self.questions)
        self._readers: dict[int, ValueReader] = {}
        self._found: dict[tuple[str, QuestionKey, int], Placed] = {}
        self._in_parts: dict[tuple[str, QuestionKey, int], dict[str, float]] = {}

    def read(self) -> list[Placed]:
        table, groups = self.table, self._groups()
        if (
            table.column("part") is None
            and sum(bool(row.text(one.value)) for row in table.rows for one in groups) > limits.ANSWERS
        ):
            table.refuse(table.heading, None, _("there are more than the limit of %s answers") % f"{limits.ANSWERS:,}")
        for row in table.rows:
            self._read_row(row, groups)
        for key, parts in self._in_parts.items():
            answer, row, column = self._found[key]
            with table.reading(row, column):
                value = self._reader(self.questions[key[1]]).join_parts(parts)
                self._found[key] = Placed(answer.model_copy(update={"value": value}), row, column)
        if not self._found and not table.faults:
            table.fault(table.heading, None, _("the table holds no answer"))
        table.refuse_faults()
        return list(self._found.values())

    def _groups(self) -> list[_Columns]:
        table = self.table
        groups = [
            _Columns(role.partition("=")[2], column, *(table.column(part + role[5:]) for part in PER_EXPERT[1:]))
            for column, role in enumerate(table.roles)
            if role.partition("=")[0] == "value"
        ]
        for column in (one for one in table.used if groups[0].expert and not table.roles[one]):
            # Passing over a mistyped expert would lose their answers.
            if self._holds_answers(column) or self.finder.experts.nearest(table.heading.text(column), 0.75):
                with table.reading(table.heading, column):
                    self.finder.experts.find(table.heading.text(column))
                    raise ValueError(_("say what this column holds"))
        return groups

    def _holds_answers(self, column: int) -> bool:
        texts = list(filter(None, (row.text(column) for row in self.table.rows)))[:20]
        readers = set(map(self._reader, self.questions.values()))
        return 2 * sum(any(reader.could_read(text) for reader in readers) for text in texts) > len(texts)

    def _read_row(self, row: Row, groups: list[_Columns]) -> None:
        table = self.table
        self.finder.pass_over(row)
        groups = [one for one in groups if is_marked_cannot_judge(table, row) or any(map(row.text, one[1:]))]
        if not groups:
            return
        expert = groups[0].expert or self.finder.expert(row)
        question, extras = self.finder.question(row), self._extras(row)
        if expert and question:
            for columns in groups:
                self._read_answer(row, columns._replace(expert=columns.expert or expert), question, extras)

    def _extras(self, row: Row) -> dict[str, Any]:
        table, extras = self.table, dict[str, Any]()
        if text := table.text(row, "round"):
            with table.reading(row, table.column("round")):
                number = whole(read_number(refuse_mangled(text)))
                extras["round"] = validate(Answer, {"expert": "", "item": "", "value": None, "round": number}).round
        if table.column("marks") is not None:
            with table.reading(row, table.column("marks")):
                marks = [
                    Names(_("mark"), dict.fromkeys(MARKS, ())).find(one) for one in table.text(row, "marks").split()
                ]
                extras |= {mark: mark in marks for mark in MARKS}
        return extras

    def _reader(self, question: Question) -> ValueReader:
        return self._readers.get(id(question.kind)) or self._readers.setdefault(
            id(question.kind), ValueReader(question.kind)
        )

    def _read_answer(self, row: Row, columns: _Columns, question: Question, extras: dict[str, Any]) -> None:
        table, faults = self.table, len(self.table.faults)
        data = {"expert": columns.expert, "task": question.task, "item": question.item, "value": None, **extras}
        key, confidence, part = (columns.expert, question.key, extras.get("round", 1)), "", ""
        if columns.comment is not None:
            data["comment"] = without_control_characters(row.text(columns.comment)) or None
            if len(data["comment"] or "") > limits.COMMENT_LENGTH:
                table.fault(
                    row, columns.comment, _("is longer than the limit of %s characters") % f"{limits.COMMENT_LENGTH:,}"
                )
        if text := row.text(columns.confidence):
            with table.reading(row, columns.confidence):
                confidence = self._reader(question).read_confidence(text)
        if text := table.text(row, "part"):
            with table.reading(row, table.column("part")):
                part = self._reader(question).read_part(text)
        if len(table.faults) > faults:
            return
        with table.reading(row, columns.value):
            if not question.is_for(columns.expert):
                raise ValueError(_("%s is not asked about themselves") % columns.expert)
            earlier, parts = self._found.get(key), self._in_parts.get(key)
            if earlier and (not part or parts is None or part in parts):
                message = _("%(expert)s has answered this question in row %(row)d already")
                raise ValueError(message % {"expert": columns.expert, "row": earlier.row.number})
            self._refuse_split_decimal(row, columns.value)
            if part:
                self._in_parts.setdefault(key, {})[part] = read_number(
                    refuse_mangled(row.text(columns.value)), below=100
                )
            else:
                data["value"] = self._value(row, columns.value, confidence, question)
            self._found.setdefault(key, Placed(validate(Answer, data), row, columns.value))

    def _value(self, row: Row, column: int, confidence: str, question: Question) -> Any:
        if not (text := row.text(column)) and confidence:
            raise ValueError(_("there is a confidence, but no answer"))
        if not text and not is_marked_cannot_judge(self.table, row):
            self.table.note_once(_("A comment with no answer beside it is read as “cannot judge”."), row, column)
        return None if not text or cannot_judge(text) else self._reader(question).read(text, confidence)

    def _refuse_split_decimal(self, row: Row, column: int) -> None:
        both, following = (row.text(column), row.text(column + 1)), "".join(self.table.roles[column + 1 : column + 2])
        if self.table.sheet.delimiter == "," and all(map(str.isdecimal, both)) and following.startswith("comment"):
            message = _("with column %(next)s this may be the number %(number)s. Write it with a point, or in quotes")
            raise ValueError(message % {"next": xl_col_to_name(column + 1), "number": ",".join(both)})
