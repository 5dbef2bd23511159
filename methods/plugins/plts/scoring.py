"""From the collective answers to each task's HEP (Eqs. 3, 4, 12, 13 and 20 to 25)."""

from dataclasses import dataclass

import numpy as np

from methods.panel import Floats, normalized
from methods.plugins.plts.setup import Options


@dataclass(frozen=True)
class Scoring:
    """`entropy` and `scores` are tasks × conditions. A cell that nobody answered is NaN, as is its task."""

    entropy: Floats
    scores: Floats
    column_sums: Floats  # Of the entropy over each condition's largest; NaN where that is 0.
    weights: Floats
    fell_back: bool  # To equal weights, because the entropy gave none.
    psi: Floats
    heps: Floats


def state_entropies(size: int) -> Floats:
    # Eq. 12 is written for states numbered from −t; these are numbered from 0.
    angles = np.linspace(0, np.pi / 2, size)
    return (np.sin(angles) + np.cos(angles) - 1).round(15)


def state_scores(size: int, a: float) -> Floats:
    """Eq. 3."""
    t = size // 2
    steps = np.arange(size) - t
    return 0.5 + np.sign(steps) * (a ** np.abs(steps) - 1) / (2 * a**t - 2)


def score(collective: Floats, sizes: list[int], options: Options, *, equal_weights: bool) -> Scoring:
    """`collective` is tasks × conditions × states."""
    entropy = _expectation(collective, [state_entropies(size) for size in sizes])
    scores = _expectation(collective, [state_scores(size, options.a) for size in sizes])
    complete = entropy[~np.isnan(entropy).any(axis=1)]
    largest = complete.max(axis=0, initial=0)
    sums = np.divide(complete.sum(axis=0), largest, out=np.full(len(sizes), np.nan), where=largest > 0)  # Eq. 21
    fell_back = not equal_weights and not (sums - 1 > 1e-12).all()
    weights = normalized(np.ones(len(sizes)) if equal_weights or fell_back else sums - 1)  # Eq. 22
    mean_effect, heps = effect_and_heps(scores, weights, options)
    return Scoring(entropy, scores, sums, weights, fell_back, len(sizes) * mean_effect, heps)


def effect_and_heps(scores: Floats, weights: Floats, options: Options) -> tuple[Floats, Floats]:
    mean_effect = np.clip((2 * scores - 1) @ weights, -1, 1)
    hep0, slope = options.curve
    # Eq. 25 lacks the division by the number of conditions, and would fall below its own floor.
    heps = hep0 * np.exp(slope * mean_effect)
    # The worst conditions give exactly 1, which rounding must not turn into a capped HEP.
    return mean_effect, np.where(np.abs(heps - 1) < 1e-12, 1, heps)


def _expectation(collective: Floats, values: list[Floats]) -> Floats:
    columns = [collective[:, index, : len(states)] @ states for index, states in enumerate(values)]
    return np.where(collective.any(axis=-1), np.stack(columns, axis=1), np.nan)
