"""For methods that work out a HEP for each expert and then take the weighted mean."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from methods.notation import listing
from methods.panel import Panel
from methods.questions import Question
from methods.working import Notice

GAP_CHOICE = "An expert who leaves a gap in a task is left out of that task."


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
