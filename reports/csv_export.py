"""Results as CSV: a row for each assessment's total and for each task, with unrounded numbers."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from reports.report import Report, Section

_COLUMNS = [
    "assessment",
    "method",
    "level",
    "task",
    "parent",
    "name",
    "hep",
    "reliability",
    "rank",
    "uncapped",
    "status",
]
_FORMULA_STARTS = ("=", "+", "-", "@")


def results_csv(report: Report, *, for_excel: bool = True) -> bytes:
    compared = dict.fromkeys(_column(one) for section in report.sections for one in section.comparisons)
    figures = dict.fromkeys(
        key for section in report.sections for node in section.result["network"] for key in node["figures"]
    )
    text = io.StringIO()
    writer = csv.DictWriter(text, [*_COLUMNS, "run", *compared, *figures])
    writer.writeheader()
    for section in report.sections:
        shared = {
            "assessment": section.assessment.id,
            "method": section.method.id,
            "run": "interim" if report.is_interim else "final",
        }
        for row in _rows(report, section):
            writer.writerow({name: _inert(value) for name, value in (shared | row).items()})
    # Without a byte-order mark Excel reads UTF-8 as the local code page.
    return text.getvalue().encode("utf-8-sig" if for_excel else "utf-8")


def _rows(report: Report, section: Section) -> Iterator[dict[str, Any]]:
    total, columns = section.total, [_column(comparison) for comparison in section.comparisons]
    absence = "answers-missing" if section.result["tasks"] or not section.method.assesses_tasks else "not-assessed"
    yield {
        "level": "total",
        "name": report.study.title,
        "hep": total["hep"],
        "reliability": total["reliability"],
        "status": absence if total["hep"] is None else "ok",
        **{_column(comparison): comparison["total"] for comparison in section.comparisons},
    }
    for row in section.rows:
        yield {
            "level": "subtask" if row.is_leaf else "task",
            "task": row.task.id,
            "parent": row.parent.id if row.parent else None,
            "name": row.task.name,
            "hep": row.hep,
            "reliability": row.result["reliability"] if row.result else None,
            "rank": row.rank,
            "uncapped": row.uncapped,
            "status": row.status,
            **dict(zip(columns, row.compared, strict=True)),
        }
    for node in section.result["network"][:-1]:
        place = {
            "level": node["level"],
            "task": node["id"],
            "parent": node["part_of"] if node["level"] != "factor" else None,
        }
        yield {**place, "name": node["name"], "status": "ok", **node["figures"]}


def _column(comparison: dict[str, Any]) -> str:
    return "hep_" + comparison["id"].replace("-", "_")


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS) else value
