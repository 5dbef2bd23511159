"""A snapshot and its results, arranged once for the page, the PDF, the CSV and the terminal."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from pydantic_core import from_json

from methods.insights.rankings import worst_first
from methods.notation import isolated
from methods.plugin import Method
from methods.reading import checksum
from methods.registry import METHODS
from methods.study import Assessment, Study, Task

Json = dict[str, Any]


@dataclass(frozen=True)
class RunFacts:
    """What only a run on a server knows."""

    number: int
    finished_at: datetime
    interim: bool
    notices: list[dict[str, str]]
    sign_offs: list[str]
    names: dict[str, str]  # By expert id; empty unless the analyst has chosen to show names.


@dataclass
class Row:
    place: int  # In the tree's order, from 1.
    task: Task
    parent: Task | None
    depth: int
    result: Json | None  # None where the assessment does not cover the task.
    compared: list[float | None]
    rank: int | None = None

    @property
    def label(self) -> str:
        return f"{self.task.id} {isolated(self.task.name)}"

    @property
    def is_leaf(self) -> bool:
        return not self.task.subtasks

    @property
    def hep(self) -> float | None:
        return self.result["hep"] if self.result else None

    @property
    def uncapped(self) -> float | None:
        return self.result.get("details", {}).get("uncapped", self.hep) if self.result else None

    @property
    def status(self) -> str:
        if self.result is None:
            return "not-assessed"
        if self.uncapped is None:
            return "answers-missing"
        return "capped" if self.uncapped > 1 else "ok"

    @property
    def absence(self) -> str:
        return _("Not assessed") if self.result is None else _("Answers missing")


class Topic(NamedTuple):
    key: str
    title: str
    tables: list[tuple[int, Json]]  # Each with its place among the section's insights, from 1.


@dataclass
class Section:
    """One assessment."""

    number: int
    assessment: Assessment
    result: Json
    notices: list[dict[str, str]]
    rows: list[Row] = field(default_factory=list)

    @property
    def method(self) -> Method:
        return METHODS[self.assessment.method]

    @property
    def title(self) -> str:
        return self.assessment.name or f"{self.method.name} ({self.assessment.id})"

    @property
    def total(self) -> Json:
        return self.result["total"]

    @property
    def comparisons(self) -> list[Json]:
        return self.result["comparisons"]

    @property
    def insights(self) -> list[Json]:
        return self.result["insights"]

    @property
    def range_covers(self) -> str:
        return self.result.get("range_covers", "")

    @property
    def topics(self) -> list[Topic]:
        titles = {"certainty": _("How sure it is"), "drivers": _("What drives it"), "measures": _("What to do")}
        numbered = list(enumerate(self.insights, 1))
        return [Topic(key, title, [one for one in numbered if one[1]["topic"] == key]) for key, title in titles.items()]

    @cached_property
    def ranked(self) -> list[Row]:
        """The subtasks that have a HEP, worst first."""
        rows = [row for row in self.rows if row.is_leaf and row.hep is not None]
        return sorted(rows, key=_ranking_key)

    def assessed_below(self, parent: Task | None) -> list[Row]:
        return [row for row in self.rows if row.parent is parent and row.result]

    @property
    def explanations(self) -> list[str]:
        """Of the alternatives."""
        lines = [f"{comparison['label']}: {comparison['explanation']}" for comparison in self.comparisons]
        total, extremes = self.total["hep"], self.total["by_dependence"].values()
        if total is not None and extremes and not min(extremes) <= total <= max(extremes):
            lines.insert(
                0,
                _(
                    "The two totals by dependence are no bounds here: dependence lowers the HEP of tasks in series and "
                    "raises that of tasks in parallel, and this study has both."
                ),
            )
        return lines

    @property
    def alternatives(self) -> list[tuple[str, float | None]]:
        """The total under other assumptions."""
        if self.total["hep"] is None or not self.method.assesses_tasks:
            return []
        bounds = self.total["by_dependence"]
        by_dependence = [
            (_("With no dependence between any tasks"), bounds["zero"]),
            (_("With complete dependence between all tasks"), bounds["complete"]),
        ]
        compared = [(comparison["label"], comparison["total"]) for comparison in self.comparisons]
        return (by_dependence if len(self.ranked) > 1 else []) + compared


@dataclass(frozen=True)
class Report:
    snapshot: str
    study: Study  # Without its answers.
    results: Json
    sections: list[Section]
    run: RunFacts | None

    @property
    def is_interim(self) -> bool:
        return self.run is not None and self.run.interim

    @property
    def side_by_side(self) -> list[Json]:
        return self.results["side_by_side"]["working"] if self.results["side_by_side"] else []

    @property
    def holds_trust(self) -> bool:
        return any(section.result["holds_trust"] for section in self.sections)

    @property
    def has_uncertainty(self) -> bool:
        return self.results["seed"] is not None

    @property
    def provenance(self) -> list[tuple[str, str]]:
        facts = [
            (_("Software"), f"HEPanel {self.results['software']}"),
            (_("Input SHA-256"), checksum(self.snapshot)),
            (_("Seed"), str(self.results["seed"]) if self.has_uncertainty else _("None: nothing is drawn at random")),
        ]
        if self.run:
            when = f"{self.run.number}, {self.run.finished_at:%Y-%m-%d %H:%M} UTC"
            facts = [(_("Run"), when), *facts]
            facts += [(_("Signed off by"), signature) for signature in self.run.sign_offs]
            if self.run.names:
                facts.append(
                    (_("Experts"), "; ".join(f"{key} {isolated(name)}" for key, name in self.run.names.items()))
                )
        return facts


def build_report(snapshot: str, results: Json, run: RunFacts | None = None) -> Report:
    data = from_json(snapshot)
    for assessment in data["assessments"]:
        assessment["answers"] = []
    study = Study.model_validate(data)
    sections = []
    for number, assessment in enumerate(study.assessments, 1):
        result = results["assessments"][assessment.id]
        of_run = [one for one in (run.notices if run else []) if one.get("assessment", assessment.id) == assessment.id]
        _put_in_names(result, run.names if run else {})
        section = Section(number, assessment, result, of_run + result["notices"])
        for place, (task, parent, depth) in enumerate(
            _descend(study.tasks if section.method.assesses_tasks else []), 1
        ):
            compared = [comparison["tasks"].get(task.id) for comparison in section.comparisons]
            section.rows.append(Row(place, task, parent, depth, result["tasks"].get(task.id), compared))
        _rank(section.ranked)
        sections.append(section)
    return Report(snapshot, study, results, sections, run)


def _put_in_names(result: Json, names: dict[str, str]) -> None:
    working = [table for part in (result, *result["tasks"].values()) for table in part["working"]]
    for table in working + result["insights"] if names else ():
        places = [place for place, column in enumerate(table["columns"]) if column["format"] == "experts"]
        for row, place in product(table["rows"], places):
            row[place] = ", ".join(
                f"{key} {isolated(names[key])}" if key in names else key for key in row[place].split(", ")
            )


def _descend(
    tasks: Sequence[Task], parent: Task | None = None, depth: int = 0
) -> Iterator[tuple[Task, Task | None, int]]:
    for task in tasks:
        yield task, parent, depth
        yield from _descend(task.subtasks, task, depth + 1)


def _ranking_key(row: Row) -> tuple[float, ...]:
    return tuple(worst_first([row.hep or 0, row.uncapped or 0]))


def _rank(ranked: list[Row]) -> None:
    first_places: dict[tuple[float, ...], int] = {}
    for place, row in enumerate(ranked, 1):
        row.rank = first_places.setdefault(_ranking_key(row), place)
