"""How far a panel's answers to one question lie apart, whatever kind of question it is."""

import math
from collections.abc import Callable, Iterable, Sequence
from operator import mul
from typing import Any

from methods.kinds import Kind, Share
from methods.questions import Question, QuestionKey
from methods.wording import Say, in_english

# With fewer, an expert could work out a colleague's answer from the spread and their own.
FEWEST_FOR_A_SPREAD = 3
# From this disagreement up a question is disputed. It is one step on a scale of five words.
USUAL_DISPUTE = 0.25


def disagreement(kind: Kind, values: Sequence[Any]) -> float | None:
    """The mean distance between two experts' answers, as a share of the whole scale. None for fewer than two."""
    if len(values) < 2:
        return None
    # Once they are sorted, each position counts positively against those before it and negatively against those after.
    signs = range(1 - len(values), len(values), 2)
    axes = zip(*map(kind.position, values), strict=True)
    totals = [sum(map(mul, signs, sorted(positions))) for positions in axes]
    mean_distance = sum(totals) / len(totals) / math.comb(len(values), 2)
    return abs(round(mean_distance, 12))


def disagreements(
    questions: Iterable[Question], values: Callable[[Question], Iterable[Any]]
) -> dict[QuestionKey, float]:
    """Of the questions that two have judged. A private one is no matter for the panel to agree on."""
    levels = {
        question.key: disagreement(question.kind, [value for value in values(question) if value is not None])
        for question in questions
        if not question.is_private
    }
    return {key: level for key, level in levels.items() if level is not None}


def spread(kind: Kind, values: Sequence[Any], say: Say = in_english) -> list[Share]:
    """What the panel said, in the scale's order; nothing where that would give an answer away."""
    if len(values) < FEWEST_FOR_A_SPREAD:
        return []
    return kind.shares(values, say)
