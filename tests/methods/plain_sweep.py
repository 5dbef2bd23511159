"""The confidence sweep as a plain loop over Eqs. 5 to 11 of Aghaei et al. 2021. It shares no code with HEPanel's."""

from itertools import product

# Table 4, typed in again so that the tests do not lean on the source's copy.
WORDS = {
    "VL": (0, 0, 0.1, 0.2),
    "L": (0.1, 0.2, 0.2, 0.3),
    "ML": (0.2, 0.3, 0.4, 0.5),
    "M": (0.4, 0.5, 0.5, 0.6),
    "MH": (0.5, 0.6, 0.7, 0.8),
    "H": (0.7, 0.8, 0.8, 0.9),
    "VH": (0.8, 0.9, 1, 1),
}
ROOTS = [alpha**0.5 for alpha in (0.1, 0.25, 0.5, 0.75, 0.9)]


def plain_sweep(nominal, conditions, weights, beta=0.5):
    """`conditions` holds each one's multiplier, and the experts' words for it."""
    heps = []
    for roots in product(ROOTS, repeat=len(weights)):
        hep = nominal
        for multiplier, words in conditions:
            shapes = [[root * point for point in WORDS[word]] for root, word in zip(roots, words, strict=True)]
            hep *= (multiplier - 1) * _apoa(shapes, weights, beta) + 1
        heps.append(min(hep, 1))
    return heps


def _apoa(shapes, weights, beta):
    agreement = [0.0] * len(shapes)
    for i, (a, b, c, d) in enumerate(shapes):
        for j, (e, f, g, h) in enumerate(shapes[:i]):
            similarity = 1 - (abs(a - e) + abs(b - f) + abs(c - g) + abs(d - h)) / 4
            agreement[i] += similarity
            agreement[j] += similarity
    a = b = c = d = 0.0
    all_weight, all_agreement = sum(weights), sum(agreement)
    for weight, agreed, (e, f, g, h) in zip(weights, agreement, shapes, strict=True):
        share = beta * weight / all_weight + (1 - beta) * agreed / all_agreement
        a, b, c, d = a + share * e, b + share * f, c + share * g, d + share * h
    return ((d + c) ** 2 - d * c - (a + b) ** 2 + a * b) / (3 * (d + c - a - b))
