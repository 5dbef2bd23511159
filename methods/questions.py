"""What an expert is asked, and the few kinds of answer that all methods share."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from methods.errors import show, unknown
from methods.notation import hep_with_odds, percent, plain_number

QuestionKey = tuple[str | None, str]

# What floating-point addition can add to, or take from, probabilities that sum to 1.
ROUNDING = 1e-9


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
    # A question that belongs to no task shares a page with the others of its group.
    group: str = ""
    heading: str = ""
    preamble: str = ""  # Read above that page's questions.
    # The colleague whom it is about. They are not asked it, and the answers stay out of the reports.
    about: str | None = None

    @property
    def key(self) -> QuestionKey:
        return (self.task, self.item)

    def is_for(self, expert: str) -> bool:
        return expert != self.about


@dataclass(frozen=True)
class Feedback:
    """What an expert is told about their own answers on one page."""

    title: str
    message: str
    doubtful: Sequence[str] = ()  # The items to look at again.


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
class Rating(Number):
    """A number that people pick from a few labelled steps. A study file may give any in between."""

    name: ClassVar[str] = "rating"
    steps: Mapping[float, str]

    def describe(self, value: float) -> str:
        return self.steps.get(value) or plain_number(value)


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
class WordOrNumber:
    name: ClassVar[str] = "word-or-number"
    labels: Mapping[str, str]  # From the low end of the range to the high end.
    low: float
    high: float
    offers_number: bool = True  # A study file may give one regardless.

    def parse(self, value: Any) -> str | float:
        return (Word(self.labels) if isinstance(value, str) else Number(self.low, self.high, "")).parse(value)

    def describe(self, value: str | float) -> str:
        return self.labels[value] if isinstance(value, str) else plain_number(value)


@dataclass(frozen=True)
class WordWithConfidence:
    name: ClassVar[str] = "word-with-confidence"
    term: Word
    confidence: Word

    def parse(self, value: Any) -> dict[str, str]:
        if not isinstance(value, dict) or len(value) != 2 or "term" not in value or "confidence" not in value:
            raise ValueError(f'must have the keys "term" and "confidence" and no others, not {show(value)}')
        self.term.parse(value["term"])
        self.confidence.parse(value["confidence"])
        return value

    def describe(self, value: dict[str, str]) -> str:
        return f"{self.term.describe(value['term'])}; {self.confidence.describe(value['confidence']).lower()}"


@dataclass(frozen=True)
class Belief:
    """Probabilities over states. A sum below 1 is kept as given; `scaled` brings it to 1."""

    name: ClassVar[str] = "belief"
    labels: Mapping[str, str]

    def parse(self, value: Any) -> dict[str, float]:
        if not isinstance(value, dict):
            raise ValueError(f'must map states to probabilities, as in {{"s1": 0.4, "s2": 0.6}}, not {show(value)}')
        for state, probability in value.items():
            if state not in self.labels:
                raise ValueError(unknown("state", state, self.labels))
            if not is_number(probability) or not 0 <= probability <= 1:
                raise ValueError(f"the probability of {state} must be from 0 to 1, not {show(probability)}")
        total = sum(value.values())
        if not 0 < total <= 1 + ROUNDING:
            raise ValueError(f"the probabilities must add up to more than 0 and at most 1, not {total:.10g}")
        return value

    def scaled(self, value: dict[str, float]) -> list[float]:
        total = sum(value.values())
        return [value.get(state, 0) / total for state in self.labels]

    def falls_short(self, value: dict[str, float]) -> bool:
        return sum(value.values()) < 1 - ROUNDING

    def describe(self, value: dict[str, float]) -> str:
        words = self.in_words(self.scaled(value))
        return f"{words} (scaled up from {percent(sum(value.values()))})" if self.falls_short(value) else words

    def in_words(self, probabilities: Sequence[float]) -> str:
        held = [(label, share) for label, share in zip(self.labels.values(), probabilities, strict=False) if share]
        return held[0][0] if len(held) == 1 else "; ".join(f"{label} {percent(share)}" for label, share in held)


@dataclass(frozen=True)
class Pairwise:
    """How much more the first matters than the second: k from 1 to 9, "1/k", or a triangle [l, m, u]."""

    name: ClassVar[str] = "pairwise"
    one_at_a_time: ClassVar[bool] = True
    degrees: ClassVar[Mapping[str, str]] = {
        "2": "Slightly",
        "3": "Moderately",
        "4": "Moderately to strongly",
        "5": "Strongly",
        "6": "Strongly to very strongly",
        "7": "Very strongly",
        "8": "Very strongly to extremely",
        "9": "Extremely",
    }
    # Rewording them leaves the question the same.
    first: str = field(compare=False)
    second: str = field(compare=False)

    def parse(self, value: Any) -> int | str | list[float]:
        if is_number(value) and value in range(1, 10):
            return int(value)
        if isinstance(value, str) and re.fullmatch("1/[1-9]", value):
            return value
        is_triple = isinstance(value, list) and len(value) == 3 and all(map(is_number, value))
        if is_triple and 0.01 <= value[0] <= value[1] <= value[2] <= 100:
            return value
        raise ValueError(f'must be 1 to 9, "1/2" to "1/9", or [l, m, u] rising within 0.01 to 100, not {show(value)}')

    @staticmethod
    def triangle(value: int | str | list[float]) -> list[float]:
        """Yelam and Kumar 2026, Table 2."""
        if isinstance(value, str):
            return [1 / point for point in reversed(Pairwise.triangle(int(value[2:])))]
        if isinstance(value, list):
            return value
        return [1, 1, 1] if value == 1 else [value - 1, value, min(value + 1, 9)]

    def describe(self, value: int | str | list[float]) -> str:
        if isinstance(value, list):
            return f"{self.first} over {self.second}: ({', '.join(f'{point:.4g}' for point in value)})"
        more, degree = (self.second, value[2:]) if isinstance(value, str) else (self.first, str(value))
        return "They matter equally" if degree == "1" else f"{more} matters more: {self.degrees[degree].lower()}"


def keeps_meaning(value: Any, earlier: Kind, later: Kind) -> bool:
    """Whether a stored answer says the same after its question has changed."""
    if isinstance(earlier, WordOrNumber) and isinstance(later, WordOrNumber):
        if not isinstance(value, str):
            return (earlier.low, earlier.high) == (later.low, later.high)
        kept = [
            [word for word in one.labels if word in other.labels] for one, other in ((earlier, later), (later, earlier))
        ]
        return value in later.labels and kept[0] == kept[1]
    if isinstance(earlier, Belief) and isinstance(later, Belief):
        # States go by their position: they may be reworded, but not added, removed or moved.
        after = later.labels
        moved = any(label != after.get(key) and label in after.values() for key, label in earlier.labels.items())
        return earlier.labels.keys() == after.keys() and not moved
    return earlier == later


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)
