"""Similarity aggregation of fuzzy opinions (Aghaei et al. 2021, Eqs. 5 to 11), for all questions at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from methods.panel import Flags, Floats, normalized

# Table 4. Its layout puts the row VH (0.8, 0.9, 1, 1) with the confidences; it is the seventh opinion.
# fmt: off
OPINIONS = {
    "VL": (0.0, 0.0, 0.1, 0.2),
    "L":  (0.1, 0.2, 0.2, 0.3),
    "ML": (0.2, 0.3, 0.4, 0.5),
    "M":  (0.4, 0.5, 0.5, 0.6),
    "MH": (0.5, 0.6, 0.7, 0.8),
    "H":  (0.7, 0.8, 0.8, 0.9),
    "VH": (0.8, 0.9, 1.0, 1.0),
}
CONFIDENCES = {
    "VL": (0.0, 0.1,  0.2),
    "L":  (0.1, 0.25, 0.4),
    "M":  (0.3, 0.5,  0.7),
    "H":  (0.6, 0.75, 0.9),
    "VH": (0.8, 0.9,  1.0),
}
# fmt: on

# Eq. 3: the centroid of each confidence's triangle.
ALPHAS = {word: round(sum(triangle) / 3, 12) for word, triangle in CONFIDENCES.items()}


@dataclass(frozen=True)
class Scale:
    """Every answer that can be given, as a trapezoid. Answers are positions in it."""

    trapezoids: Floats

    @property
    def similarities(self) -> Floats:
        """Eq. 6."""
        return 1 - np.abs(self.trapezoids[:, None] - self.trapezoids[None]).mean(axis=-1)


FUZZY_SCALE = Scale(np.array(list(OPINIONS.values())))
Z_ANSWERS = [(term, confidence) for term in OPINIONS for confidence in CONFIDENCES]
# Eq. 5.
Z_SCALE = Scale(np.array([np.sqrt(ALPHAS[sure]) * np.array(OPINIONS[term]) for term, sure in Z_ANSWERS]))


@dataclass(frozen=True)
class Aggregate:
    """The first three are questions × experts, 0 where an expert gave no answer."""

    average_agreement: Floats
    relative_agreement: Floats
    consensus: Floats
    trapezoid: Floats
    apoa: Floats  # NaN where nobody answered.


def aggregate(scale: Scale, answers: NDArray[np.intp], answered: Flags, weights: Floats, beta: float) -> Aggregate:
    # Counting the experts behind each possible answer spares comparing every pair of experts.
    size = len(scale.trapezoids)
    slots = answers + size * np.arange(len(answers))[:, None]
    counts = np.bincount(slots[answered], minlength=size * len(answers)).reshape(-1, size)
    with_others = np.take_along_axis(counts @ scale.similarities, answers, axis=1) - 1
    others = answered.sum(axis=1, keepdims=True) - 1
    average = np.where(others > 0, with_others / np.maximum(others, 1), 1) * answered  # Eq. 7
    relative = normalized(average)  # Eq. 8
    consensus = beta * weights + (1 - beta) * relative  # Eq. 9
    trapezoid = np.einsum("qe,qep->qp", consensus, scale.trapezoids[answers])  # Eq. 10
    return Aggregate(average, relative, consensus, trapezoid, centroid(trapezoid))


def centroid(trapezoids: Floats) -> Floats:
    """Eq. 11; NaN for the empty trapezoid of an unanswered question."""
    a1, a2, a3, a4 = np.moveaxis(trapezoids, -1, 0)
    moment = (a4 + a3) ** 2 - a4 * a3 - (a1 + a2) ** 2 + a1 * a2
    area = 3 * (a4 + a3 - a1 - a2)
    return np.divide(moment, area, out=np.full_like(area, np.nan), where=area > 0)
