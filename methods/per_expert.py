"""For methods that work out a HEP for each expert and then take the weighted mean."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from methods.errors import ComputationError
from methods.notation import listing
from methods.panel import Panel, number_or_none
from methods.questions import Question, QuestionKey
from methods.working import Heps, Improvements, Notice, Outcome

GAP_CHOICE = "An expert who leaves a gap in a task is left out of that task."
# Each doubles the work. CREAM has nine conditions.
MOST_PARTLY_IMPROVED = 9


class TaskAnswers(NamedTuple):
    experts: list[str]  # Those who answered every question.
    values: dict[str, list[Any]]  # By item, in the order of `experts`.
    with_gaps: list[str]


def answers_by_task(panel: Panel) -> dict[str | None, TaskAnswers]:
    questions: dict[str | None, list[Question]] = defaultdict(list)
    for question in panel.questions:
        questions[question.task].append(question)
    answers = {}
    for task_id, asked in questions.items():
        given = {question.item: panel.values(question) for question in asked}
        experts = [expert for expert in panel.ids if all(expert in values for values in given.values())]
        heard = {expert for question in asked for expert in panel.judgments[question.key]} - set(experts)
        values = {item: [values[expert] for expert in experts] for item, values in given.items()}
        answers[task_id] = TaskAnswers(experts, values, [expert for expert in panel.ids if expert in heard])
    return answers


def gap_notices(answers: Mapping[str | None, TaskAnswers]) -> list[Notice]:
    gaps = [f"{expert} in {task_id}" for task_id, task in answers.items() for expert in task.with_gaps]
    message = f"Left out of a task for want of an answer to one of its conditions: {listing(gaps)}."
    return [Notice("expert-left-out", message)] * bool(gaps)


def with_weights(panel: Panel, verdicts: Mapping[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Add each expert's `weight`, rescaled over those who have a verdict."""
    shares = panel.shares(np.array([expert in verdicts for expert in panel.ids], dtype=bool)).tolist()
    return {
        expert: verdicts[expert] | {"weight": share}
        for expert, share in zip(panel.ids, shares, strict=True)
        if expert in verdicts
    }


def weighted_mean(verdicts: Mapping[str, dict[str, Any]], key: str = "hep") -> float | None:
    values = [verdict[key] for verdict in verdicts.values()]
    # Rounding could lift a mean of ones above 1.
    return min(sum(verdict["weight"] * verdict[key] for verdict in verdicts.values()), max(values)) if values else None


def residual_by_mixing(
    compute: Callable[[Panel], Outcome], panel: Panel, best: Callable[[Question], Any]
) -> Callable[[Improvements], Heps]:
    """Levels have no halves, so an improvement of 40% is a 40% chance that the condition is at its best."""

    @cache
    def with_best(keys: frozenset[QuestionKey]) -> Heps:
        judgments = dict(panel.judgments)
        for question in (one for one in panel.questions if one.key in keys):
            given = panel.judgments[question.key]
            judgments[question.key] = {
                expert: given[expert]._replace(value=best(question)) for expert in panel.values(question)
            }
        return compute(replace(panel, judgments=judgments)).heps

    def residual(improvements: Improvements) -> Heps:
        partly: dict[str | None, list[QuestionKey]] = {task: [] for task, _ in improvements}
        for key, share in improvements.items():
            partly[key[0]] += [key] * (0 < share < 1)
        most = max(map(len, partly.values()))
        if most > MOST_PARTLY_IMPROVED:
            raise ComputationError(f"Measures can partly improve at most {MOST_PARTLY_IMPROVED} conditions of a task.")
        fully, heps = {key for key, share in improvements.items() if share == 1}, dict.fromkeys(partly, 0.0)
        # Tasks do not affect each other, so one computation serves a case of each.
        for case in range(2**most):
            chosen = {key for keys in partly.values() for bit, key in enumerate(keys) if case >> bit & 1}
            found = with_best(frozenset(fully | chosen))
            for task, keys in partly.items():
                if case < 2 ** len(keys):
                    chance = math.prod(improvements[key] if key in chosen else 1 - improvements[key] for key in keys)
                    heps[task] += chance * (math.nan if (hep := found[task]) is None else hep)
        return {task: number_or_none(hep) for task, hep in heps.items()}

    return residual
