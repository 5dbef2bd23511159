"""Gather an assessment's insights into its results."""

from typing import Any

from methods.insights.assessed import Assessed
from methods.insights.measures import weigh_measures
from methods.insights.pareto import pareto_tables
from methods.insights.ranges import caveats, find_ranges, range_table
from methods.insights.sensitivity import leave_each_out, vary_beta
from methods.plugin import Progress
from methods.working import Table

Json = dict[str, Any]


def add_insights(result: Json, assessed: Assessed, seed: int | None, progress: Progress) -> None:
    """With no seed, the analyses that take long are left out."""
    prepared, benefits = assessed.prepared, weigh_measures(assessed)
    topics = {
        "certainty": [] if seed is None else _add_certainty(result, assessed, seed, progress),
        "drivers": pareto_tables(assessed) + prepared.method.drivers(prepared.plan, assessed.outcome),
        "measures": benefits.tables,
    }
    result["measures"] = benefits.figures
    result["notices"] += [notice.as_json() for notice in benefits.notices]
    result["insights"] = [
        table.as_json() | {"topic": topic} for topic, tables in topics.items() for table in tables if table.rows
    ]


def _add_certainty(result: Json, assessed: Assessed, seed: int, progress: Progress) -> list[Table]:
    ranges, prepared = find_ranges(assessed, seed, progress), assessed.prepared
    for key, entry in ((None, result["total"]), *result["tasks"].items()):
        entry["range"] = ranges.bounds.get(key)
    result["without_expert"], left_out = leave_each_out(assessed, progress)
    result["range_covers"] = ranges.coverage + caveats(ranges, result["without_expert"].values())
    sweeps, own = prepared.method.sweep(prepared.plan, prepared.panel, seed, progress)
    for key, sweep in sweeps.items():
        result["tasks"][key]["sweep"] = sweep
    return [range_table(assessed, ranges), *own, left_out, vary_beta(assessed)]
