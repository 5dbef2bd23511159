"""Find the inputs for which none of a node's rules fires."""

import math
from collections.abc import Collection, Mapping
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from methods.fuzzy.engine import fire, fuzzify
from methods.fuzzy.system import Node, Variable
from methods.notation import listing

# Of combinations × rules. Past this, a seeded sample of the combinations is tried.
_MOST_WORK = 5_000_000
_MOST_EXAMPLES = 3


class Stretch(NamedTuple):
    """Part of an input's range in which the same rules can fire."""

    low: float
    high: float
    value: float

    def __str__(self) -> str:
        return f"{self.low:g}" if self.low == self.high else f"{self.low:g} to {self.high:g}"


def describe_gaps(node: Node, labels: Mapping[str, str], node_ids: Collection[str] = ()) -> list[str]:
    if not node.rules:
        return []
    # Another node gives no words, and its centroid never lies at the very end of the range.
    choices: list[list[Stretch | str]] = [
        [*_stretches(one)[1:-1]] if one.source in node_ids else [*_stretches(one), *one.names] for one in node.inputs
    ]
    sizes, most = [len(choice) for choice in choices], _MOST_WORK // max(len(node.rules), 25)
    is_sample = math.prod(sizes) > most
    picks = (
        np.random.default_rng(0).integers(sizes, size=(most, len(sizes))).T
        if is_sample
        else np.indices(sizes).reshape(len(sizes), -1)
    )
    memberships = [
        fuzzify(one, [given if isinstance(given, str) else given.value for given in choice])[pick]
        for one, choice, pick in zip(node.inputs, choices, picks, strict=True)
    ]
    silent = ~fire(node, memberships).any(axis=1)
    gaps, explained = [], np.zeros_like(silent)
    for source, choice, pick in zip(node.sources, choices, picks, strict=True):
        always = np.bincount(pick[~silent], minlength=len(choice)) == 0
        explained |= always[pick]
        if always.any():
            gaps.append(f"no rule covers “{labels[source]}” at {listing(_joined(choice, always.tolist()))}")
    # Widest first, and numbers before words: a single point between two sets says least.
    rest = sorted(picks.T[silent & ~explained][:5000].tolist(), key=lambda pick: -_breadth(choices, pick))
    for pick in rest[:_MOST_EXAMPLES]:
        places = (
            f"“{labels[source]}” at {choice[at]}"
            for source, choice, at in zip(node.sources, choices, pick, strict=True)
        )
        gaps.append(f"no rule covers {' with '.join(places)}")
    if len(rest) > _MOST_EXAMPLES:
        gaps[-1] += ", among other combinations"
    return gaps + ["there are too many combinations to try, so a sample was checked for gaps"] * is_sample


def _stretches(variable: Variable) -> list[Stretch]:
    low, high = variable.range
    corners = {point for one in variable.sets if one.shape != "gaussian" for point in one.points}
    cuts = sorted({low, high} | {point for point in corners if low < point < high})
    between = [Stretch(left, right, (left + right) / 2) for left, right in pairwise(cuts)]
    return sorted([*between, *(Stretch(cut, cut, cut) for cut in cuts)])


def _joined(choice: list[Stretch | str], is_gap: list[bool]) -> list[str]:
    stretches = [(given, gap) for given, gap in zip(choice, is_gap, strict=True) if isinstance(given, Stretch)]
    runs = [[stretch for stretch, _ in run] for gap, run in groupby(stretches, lambda pair: pair[1]) if gap]
    words = [f"the word {given}" for given, gap in zip(choice, is_gap, strict=True) if gap and isinstance(given, str)]
    return [str(Stretch(run[0].low, run[-1].high, 0)) for run in runs] + words


def _breadth(choices: list[list[Stretch | str]], pick: list[int]) -> float:
    chosen = (choice[at] for choice, at in zip(choices, pick, strict=True))
    return math.prod(0 if isinstance(given, str) else given.high - given.low + 1e-9 for given in chosen)
