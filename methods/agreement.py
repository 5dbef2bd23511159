"""How far a panel's answers to one question lie apart, whatever kind of question it is."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from methods.questions import Belief, ErrorProbability, Kind, Number, Pairwise, Word, WordOrNumber, WordWithConfidence

# With fewer, an expert could work out a colleague's answer from the spread and their own.
FEWEST_FOR_A_SPREAD = 3
_MOST_LINES = 7
# HEPs are compared on a log scale from a millionth to 1.
_HEP_DECADES = 6


class Share(NamedTuple):
    label: str
    share: float


def disagreement(kind: Kind, values: Sequence[Any]) -> float | None:
    """The mean distance between two experts' answers, as a share of the whole scale. None for fewer than two."""
    if len(values) < 2:
        return None
    # Once they are sorted, each place counts positively against those before it and negatively against those after.
    places = np.sort([_place(kind, value) for value in values], axis=0)
    signs = 2 * np.arange(len(values)) - len(values) + 1
    return round(float((signs @ places).mean()) / math.comb(len(values), 2), 12) + 0.0


def spread(kind: Kind, values: Sequence[Any]) -> list[Share]:
    """What the panel said, in the scale's order; nothing where that would give an answer away."""
    if len(values) < FEWEST_FOR_A_SPREAD:
        return []
    if isinstance(kind, Belief):
        means = np.mean([kind.scaled(value) for value in values], axis=0).tolist()
        return [Share(label, mean) for label, mean in zip(kind.labels.values(), means, strict=True) if mean]
    if isinstance(kind, WordWithConfidence):
        return spread(kind.term, [value["term"] for value in values])
    said = [kind.describe(value) for value in sorted(values, key=lambda value: _place(kind, value))]
    counts = Counter(said)
    if len(counts) <= _MOST_LINES:
        return [Share(label, count / len(said)) for label, count in counts.items()]
    quarters = [said[len(said) * part // 4 : len(said) * (part + 1) // 4] for part in range(4)]
    return [Share(" – ".join(dict.fromkeys([part[0], part[-1]])), len(part) / len(said)) for part in quarters]


def _place(kind: Kind, value: Any) -> list[float]:
    """From 0 to 1. A belief has one for each border between states: the probability beyond it."""
    match kind:
        case Belief():
            return (1 - np.cumsum(kind.scaled(value))[:-1]).tolist()
        case WordWithConfidence():
            return _place(kind.term, value["term"])
        case Word() | WordOrNumber() if isinstance(value, str):
            return [list(kind.labels).index(value) / max(len(kind.labels) - 1, 1)]
        case ErrorProbability():
            return [max(1 + math.log10(value) / _HEP_DECADES, 0)]
        case Number() | WordOrNumber():
            return [(value - kind.low) / (kind.high - kind.low)]
        case Pairwise():
            return [min(max((1 + math.log(kind.triangle(value)[1], 9)) / 2, 0), 1)]
    raise TypeError(f"no scale is known for {kind.name}")
