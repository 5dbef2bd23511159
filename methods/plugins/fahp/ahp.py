"""Weights and consistency from pairwise comparisons. A fuzzy matrix is n × n × (l, m, u)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from methods.panel import Floats, normalized

Pair = tuple[int, int]

# Saaty's random index, for n = 3 to 15.
_RANDOM_INDEX = dict(enumerate((0.58, 0.90, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59), 3))
ACCEPTABLE_RATIO = 0.1
_ROUNDING = 1e-12


class Consistency(NamedTuple):
    ratio: float
    priorities: Floats  # The weights that fit the comparisons best.

    def implied(self, pair: Pair) -> float:
        return float(self.priorities[pair[0]] / self.priorities[pair[1]])


def fuzzy_matrix(size: int, triangles: Mapping[Pair, Floats]) -> Floats:
    matrix = np.ones((size, size, 3))
    for (row, column), triangle in triangles.items():
        matrix[row, column], matrix[column, row] = triangle, 1 / triangle[::-1]
    return matrix


def consistency(size: int, middles: Mapping[Pair, float]) -> Consistency | None:
    """None when there are too few comparisons for any to be checked against the others.

    A missing comparison is taken to agree with the weights that the others give (Harker's method).
    """
    if size <= 2:
        return Consistency(0.0, np.ones(size)) if len(middles) == size - 1 else None
    matrix = np.zeros((size, size))
    for (row, column), middle in middles.items():
        matrix[row, column], matrix[column, row] = middle, 1 / middle
    is_connected = np.linalg.matrix_power((matrix > 0) + np.eye(size), size).all()
    if len(middles) < size or not is_connected:
        return None
    np.fill_diagonal(matrix, (matrix == 0).sum(axis=1))
    values, vectors = np.linalg.eig(matrix)
    principal = values.real.argmax()
    ratio = (values[principal].real - size) / (size - 1) / _RANDOM_INDEX[size]
    return Consistency(float(ratio) if ratio > _ROUNDING else 0.0, normalized(np.abs(vectors[:, principal])))


def chang_weights(matrix: Floats) -> Floats:
    """Extent analysis, Eqs. 5 to 12."""
    sums = matrix.sum(axis=1)
    low, middle, high = (sums / sums.sum(axis=0)[::-1]).T
    # How possible it is that row i's extent is at least column k's: where i's right side meets k's left.
    overlap, shortfall = high[:, None] - low[None], middle[None] - middle[:, None]
    meeting = np.divide(
        overlap, overlap + shortfall, out=np.zeros_like(overlap), where=(overlap > _ROUNDING) & (shortfall > 0)
    )
    return normalized(np.where(shortfall <= _ROUNDING, 1, meeting).min(axis=1))


def buckley_weights(matrix: Floats) -> Floats:
    means = np.exp(np.log(matrix).mean(axis=1))
    return normalized((means / means.sum(axis=0)[::-1]).mean(axis=1))
