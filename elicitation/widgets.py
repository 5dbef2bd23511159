"""One widget per kind of question: between a form's text fields and an answer's value.

Each has a template of the same name under templates/questions/.
"""

from collections.abc import Mapping
from typing import Any, Protocol

from django.utils.translation import gettext as _

from methods.notation import plain_number, read_number
from methods.questions import Kind, Number, Word, WordWithConfidence

Entry = Mapping[str, str]


class Widget(Protocol):
    def parts(self, kind: Any) -> list[str]:
        """The names of its form fields."""

    def read(self, kind: Any, entry: Entry) -> Any:
        """The value of an entry with at least one part; a ValueError tells the expert what is missing."""

    def fill(self, kind: Any, value: Any) -> Entry: ...


class NumberWidget:
    def parts(self, kind: Number) -> list[str]:
        return ["number"]

    def read(self, kind: Number, entry: Entry) -> float:
        return read_number(entry["number"])

    def fill(self, kind: Number, value: float) -> Entry:
        return {"number": plain_number(value)}


class WordWidget:
    def parts(self, kind: Word) -> list[str]:
        return ["word"]

    def read(self, kind: Word, entry: Entry) -> str:
        return entry["word"]

    def fill(self, kind: Word, value: str) -> Entry:
        return {"word": value}


class WordWithConfidenceWidget:
    def parts(self, kind: WordWithConfidence) -> list[str]:
        return ["term", "confidence"]

    def read(self, kind: WordWithConfidence, entry: Entry) -> dict[str, str]:
        if "confidence" not in entry:
            raise ValueError(_("Now say how sure you are"))
        if "term" not in entry:
            raise ValueError(_("Now choose your answer"))
        return dict(entry)

    def fill(self, kind: WordWithConfidence, value: dict[str, str]) -> Entry:
        return value


_WIDGETS: dict[str, Widget] = {
    Number.name: NumberWidget(),
    Word.name: WordWidget(),
    WordWithConfidence.name: WordWithConfidenceWidget(),
}


def widget_for(kind: Kind) -> Widget:
    return _WIDGETS[kind.name]
