"""What an expert is asked, and the few kinds of answer that all methods share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from methods.errors import show, unknown
from methods.notation import hep_with_odds, plain_number

QuestionKey = tuple[str | None, str]


class Kind(Protocol):
    name: ClassVar[str]

    def parse(self, value: Any) -> Any:
        """Check a value from a study file; a ValueError says what is wrong."""

    def describe(self, value: Any) -> str:
        """A parsed value in words."""


@dataclass(frozen=True)
class Question:
    task: str | None
    item: str
    subject: str
    prompt: str
    kind: Kind

    @property
    def key(self) -> QuestionKey:
        return (self.task, self.item)

    def is_for(self, expert: str) -> bool:
        return True


@dataclass(frozen=True)
class Number:
    name: ClassVar[str] = "number"
    low: float
    high: float
    hint: str

    def parse(self, value: Any) -> float:
        if not is_number(value) or not self.low <= value <= self.high:
            raise ValueError(f"must be a number from {self.low:g} to {self.high:g}, not {show(value)}")
        return float(value)

    def describe(self, value: float) -> str:
        return plain_number(value)


@dataclass(frozen=True)
class ErrorProbability(Number):
    low: float = 0
    high: float = 1
    hint: str = "For example 1 in 500, 0.002 or 0.2%."

    def parse(self, value: Any) -> float:
        if not is_number(value) or not 0 < value <= 1:
            raise ValueError(f"must be a number above 0 and at most 1, not {show(value)}")
        return float(value)

    def describe(self, value: float) -> str:
        return hep_with_odds(value)


@dataclass(frozen=True)
class Word:
    name: ClassVar[str] = "word"
    labels: Mapping[str, str]
    noun: str = "word"

    def parse(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.labels:
            raise ValueError(unknown(self.noun, value, self.labels))
        return value

    def describe(self, value: str) -> str:
        return self.labels[value]


@dataclass(frozen=True)
class WordWithConfidence:
    name: ClassVar[str] = "word-with-confidence"
    term: Word
    confidence: Word

    def parse(self, value: Any) -> dict[str, str]:
        if not isinstance(value, dict) or value.keys() != {"term", "confidence"}:
            raise ValueError(f'must have the keys "term" and "confidence" and no others, not {show(value)}')
        self.term.parse(value["term"])
        self.confidence.parse(value["confidence"])
        return value

    def describe(self, value: dict[str, str]) -> str:
        return f"{self.term.describe(value['term'])}; {self.confidence.describe(value['confidence']).lower()}"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
