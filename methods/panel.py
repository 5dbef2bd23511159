"""The answers that count, as arrays for a method to compute on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from methods.questions import Question, QuestionKey
from methods.study import Expert
from methods.weights import Weights, weigh

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Judgment(NamedTuple):
    value: Any  # None is "cannot judge"
    comment: str
    round: int
    firm: bool
    on_paper: bool


@dataclass(frozen=True)
class Panel:
    experts: Sequence[Expert]
    questions: list[Question]
    judgments: dict[QuestionKey, dict[str, Judgment]]

    @cached_property
    def ids(self) -> list[str]:
        return [expert.id for expert in self.experts]

    @cached_property
    def weights(self) -> Weights:
        return weigh(self.experts)

    def values(self, question: Question) -> dict[str, Any]:
        """The answers to a question by expert, in the panel's order, without "cannot judge"."""
        given = self.judgments[question.key]
        return {name: given[name].value for name in self.ids if name in given and given[name].value is not None}

    def matrix(self, encode: Callable[[Any], float] = float) -> Floats:
        """Questions × experts, with NaN where there is no answer."""
        rows = [
            [np.nan if one is None or one.value is None else encode(one.value) for one in map(given.get, self.ids)]
            for given in (self.judgments[question.key] for question in self.questions)
        ]
        return np.array(rows, dtype=float).reshape(len(self.questions), len(self.ids))

    def shares(self, answered: Flags) -> Floats:
        """Expert weights along the last axis, rescaled over those who answered."""
        return normalized(answered * np.array(self.weights.scores, dtype=float))


def normalized(amounts: Floats) -> Floats:
    """Rescale the last axis to sum to 1; a row of zeros stays one."""
    totals = amounts.sum(axis=-1, keepdims=True)
    return np.divide(amounts, totals, out=np.zeros_like(amounts), where=totals > 0)


def number_or_none(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
