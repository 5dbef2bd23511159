"""From the HEPs of subtasks to those of their parents and the whole job."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from methods.study import Dependence, Logic, Study, Task
from methods.working import Column, Table

# THERP's share of a step that simply follows the one before it.
COUPLING: dict[Dependence, float] = {
    "zero": 0,
    "low": 1 / 20,
    "moderate": 1 / 7,
    "high": 1 / 2,
    "complete": 1,
}

Heps = Mapping[str, float | None]


@dataclass(frozen=True)
class Rolled:
    total: float | None
    tasks: dict[str, float | None]


def combine(heps: Sequence[float], logic: Logic, dependence: Dependence) -> float:
    k = COUPLING[dependence]
    combined, *others = sorted(heps, reverse=logic == "series")
    for hep in others:
        if logic == "series":
            # Equal to 1 − (1 − p₁) Π (k + (1 − k)(1 − pᵢ)), without the subtraction that erases tiny HEPs.
            combined += (1 - combined) * (1 - k) * hep
        else:
            combined *= k + (1 - k) * hep
    return min(combined, 1.0)


def roll_up(study: Study, leaf_heps: Heps, dependence: Dependence | None = None) -> Rolled:
    """Leaves missing from `leaf_heps` are screened out. `dependence` overrides every level's own."""
    heps: dict[str, float | None] = {}

    def join(parent: Study | Task, children: Sequence[Task]) -> float | None:
        values = [heps[child.id] for child in children if child.id in heps]
        known = [value for value in values if value is not None]
        if not values or len(known) < len(values):
            return None
        return combine(known, parent.logic, dependence or parent.dependence)

    def visit(tasks: Sequence[Task]) -> None:
        for task in tasks:
            visit(task.subtasks)
            if task.id in leaf_heps:
                hep = leaf_heps[task.id]
                heps[task.id] = None if hep is None else min(hep, 1.0)
            elif any(child.id in heps for child in task.subtasks):
                heps[task.id] = join(task, task.subtasks)

    visit(study.tasks)
    return Rolled(join(study, study.tasks), heps)


def explain(parent: Study | Task, children: Sequence[Task], heps: Heps) -> Table:
    rows = [[child.id, child.name, heps[child.id]] for child in children if child.id in heps]
    if parent.logic == "series":
        rule = (
            "In series: it fails if any part fails. With p₁ the largest HEP, "
            "HEP = 1 − (1 − p₁) × Π (k + (1 − k)(1 − pᵢ)) over the others."
        )
    else:
        rule = (
            "In parallel: it fails only if all parts fail. With p₁ the smallest HEP, "
            "HEP = p₁ × Π (k + (1 − k) pᵢ) over the others."
        )
    note = f"{rule} Dependence is {parent.dependence}, so k = {COUPLING[parent.dependence]:.4g}."
    return Table("Roll-up", [Column("Task", "text"), Column("Name", "text"), Column("HEP", "hep")], rows, note)
