"""From a sub-factor's weighted rating to its probability."""

from collections.abc import Sequence

# Table 1, which prints 50 and 0.55 for two of the 0.5s.
RATINGS = {"VL": (0, 0, 0.25), "L": (0, 0.25, 0.5), "M": (0.25, 0.5, 0.75), "H": (0.5, 0.75, 1), "VH": (0.75, 1, 1)}


def possibility(score: Sequence[float], *, as_printed: bool) -> float:
    """Chen and Hwang's score. Eq. 13 has 1 − u for u, and no half, so that it falls as the weight rises."""
    low, middle, high = score
    left = middle / (1 + middle - low)  # 1 − (1 − l) / (1 + m − l)
    if as_printed:
        return min((1 - high) / (1 + high - middle) + left, 1.0)
    return (high / (1 + high - middle) + left) / 2


def probability(possible: float) -> float:
    """Eq. 14."""
    return 10 ** (-2.301 * (1 / possible - 1) ** (1 / 3)) if possible > 0 else 0.0
