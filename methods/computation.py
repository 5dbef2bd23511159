"""`compute`: the one way from a study to its results."""

import gc
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from methods.errors import ComputationError
from methods.insights.assessed import Assessed
from methods.insights.findings import add_insights
from methods.insights.side_by_side import side_by_side
from methods.notation import listing
from methods.panel import Panel
from methods.plugin import Progress
from methods.preparation import Prepared, prepare_study
from methods.reading import parse_shape
from methods.rollup import Rolled, explain, roll_up
from methods.study import Study, leaves, walk
from methods.version import __version__
from methods.working import Column, Comparison, Notice, Outcome, Table

Json = dict[str, Any]


def compute(study: Study | Json, *, progress: Progress | None = None, uncertainty: bool = False, seed: int = 0) -> Json:
    """The results of every assessment, as plain data. `progress` is called with each stage's name.

    With `uncertainty` they also say how sure they are, which takes longer and draws at random from `seed`.
    """
    if not isinstance(study, Study):
        study = parse_shape(study)
    progress, results, every = progress or (lambda stage: None), {}, []
    with _collector_paused():
        for prepared in prepare_study(study):
            progress(f"Combining the answers for {prepared.assessment.name or prepared.method.name}")
            every.append(Assessed(study, prepared, prepared.method.compute(prepared.plan, prepared.panel, progress)))
            results[prepared.assessment.id] = _result(study, prepared, every[-1].outcome)
    for assessed, result in zip(every, results.values(), strict=True):
        add_insights(result, assessed, seed if uncertainty else None, progress)
    return {
        "format": "hepanel-results",
        "version": 1,
        "software": __version__,
        "seed": seed if uncertainty else None,
        "assessments": results,
        "side_by_side": side_by_side(every),
    }


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The working is a great many small lists with no cycle, and searching them for one would double the time."""
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def _result(study: Study, prepared: Prepared, outcome: Outcome) -> Json:
    method, panel = prepared.method, prepared.panel
    leaf_heps = {task_id: task.hep for task_id, task in outcome.tasks.items()}
    _refuse_impossible(leaf_heps)
    rolled = roll_up(study, leaf_heps)
    remarks = _remarks(panel)
    not_assessed = [task.id for task in leaves(study.tasks) if method.assesses_tasks and task.id not in leaf_heps]
    weights = [panel.weights.table()] if method.uses_profiles and panel.experts else []
    notices = _notices(prepared, outcome, not_assessed)
    return {
        "method": method.id,
        "total": _rolled_total(study, leaf_heps, rolled) if method.assesses_tasks else _whole_total(outcome),
        "tasks": _task_results(study, outcome, rolled, remarks),
        "not_assessed": not_assessed,
        "comparisons": [_compare(study, comparison) for comparison in outcome.comparisons],
        "details": outcome.details,
        "working": _tables(weights + outcome.working + remarks[None]),
        "pictures": [picture.as_json() for picture in outcome.pictures],
        "network": outcome.network,
        "suggestions": outcome.suggestions,
        "holds_trust": any(panel.judgments[question.key] for question in panel.questions if question.about),
        "notices": [notice.as_json() for notice in notices],
    }


def _rolled_total(study: Study, leaf_heps: dict[str, float | None], rolled: Rolled) -> Json:
    extremes = {
        "zero": roll_up(study, leaf_heps, "zero").total,
        "complete": roll_up(study, leaf_heps, "complete").total,
    }
    working = _tables([explain(study, study.tasks, rolled.tasks)])
    return {**_probabilities(rolled.total), "by_dependence": extremes, "working": working}


def _whole_total(outcome: Outcome) -> Json:
    _refuse_impossible({"the whole job": outcome.total})
    return {**_probabilities(outcome.total and min(outcome.total, 1.0)), "by_dependence": {}, "working": []}


def _refuse_impossible(heps: dict[str, float | None]) -> None:
    for task_id, hep in heps.items():
        if hep is not None and not (math.isfinite(hep) and hep >= 0):
            raise ComputationError(f"The computation for {task_id} gave {hep}, which is no probability.")


def _task_results(study: Study, outcome: Outcome, rolled: Rolled, remarks: dict[str | None, list[Table]]) -> Json:
    results = {}
    for _, task in walk(study.tasks):
        if task.id not in rolled.tasks:
            continue
        results[task.id] = result = _probabilities(rolled.tasks[task.id])
        if leaf := outcome.tasks.get(task.id):
            result |= {"details": leaf.details, "working": _tables(leaf.working + remarks[task.id])}
            result["pictures"] = [picture.as_json() for picture in leaf.pictures]
        else:
            result["working"] = _tables([explain(task, task.subtasks, rolled.tasks)])
    return results


def _probabilities(hep: float | None) -> Json:
    return {"hep": hep, "reliability": None if hep is None else 1 - hep}


def _compare(study: Study, comparison: Comparison) -> Json:
    _refuse_impossible(comparison.heps)
    rolled = roll_up(study, comparison.heps)
    return {
        "id": comparison.id,
        "label": comparison.label,
        "explanation": comparison.explanation,
        "total": rolled.total,
        "tasks": rolled.tasks,
    }


def _tables(tables: list[Table]) -> list[Json]:
    return [table.as_json() for table in tables if table.rows]


def _remarks(panel: Panel) -> dict[str | None, list[Table]]:
    """By task, what the experts said besides their answers."""
    rows: dict[str | None, list[list[Any]]] = defaultdict(list)
    for question in panel.questions:
        if question.about:
            continue
        given = panel.judgments[question.key]
        for expert in panel.ids:
            judgment = given.get(expert)
            if judgment and (judgment.comment or judgment.value is None):
                said = "Cannot judge" if judgment.value is None else question.kind.describe(judgment.value)
                rows[question.task].append([expert, question.subject, said, judgment.comment])
    columns = [Column("Expert", "experts"), *(Column(label, "text") for label in ("Question", "Answer", "Comment"))]
    tables = {task: [Table("Comments and “cannot judge”", columns, found)] for task, found in rows.items()}
    return defaultdict(list, tables)


def _notices(prepared: Prepared, outcome: Outcome, not_assessed: list[str]) -> list[Notice]:
    notices = []
    if prepared.method.assesses_tasks and not outcome.tasks:
        notices.append(Notice("nothing-assessed", "This assessment covers no task, so it has no HEP."))
    elif not_assessed:
        notices.append(Notice("not-assessed", f"Not assessed, and left out of the total: {listing(not_assessed)}."))
    if unanswered := [task_id for task_id, task in outcome.tasks.items() if task.hep is None]:
        message = f"Answers are missing for {listing(unanswered)}, so there is no HEP there or for any task above."
        notices.append(Notice("unanswered", message))
    if capped := [f"{name} ({task.hep:.4g})" for name, task in outcome.tasks.items() if (task.hep or 0) > 1]:
        message = f"The formula gives more than 1 for {listing(capped)}. The HEP is capped at 1."
        notices.append(Notice("capped", f"{message} The ranking uses the uncapped value."))
    asked = {question.task for question in prepared.panel.questions}
    if unasked := [task_id for task_id in outcome.tasks if task_id not in asked]:
        message = f"No expert was asked about {listing(unasked)}: with no condition, the HEP is the task type's own."
        notices.append(Notice("not-asked", message))
    heard = {expert for given in prepared.panel.judgments.values() for expert in given}
    if heard and (silent := [expert for expert in prepared.panel.ids if expert not in heard]):
        notices.append(Notice("absent-experts", f"There are no answers from {listing(silent)}."))
    typed = {expert for given in prepared.panel.judgments.values() for expert, one in given.items() if one.on_paper}
    if typed:
        experts = listing([expert for expert in prepared.panel.ids if expert in typed])
        notices.append(Notice("on-paper", f"An analyst entered answers on behalf of {experts}."))
    if prepared.method.uses_profiles:
        notices += prepared.panel.weights.notices()
    return notices + outcome.notices
