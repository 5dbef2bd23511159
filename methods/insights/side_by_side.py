"""Assessments of the same tasks, compared."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from methods.insights.assessed import Assessed
from methods.insights.rankings import combined_ranks, rank_agreement
from methods.working import Column, Table

_AGREEMENT = "Spearman's coefficient: 1 is the same order, 0 no relation, and −1 the reverse order."
_COMBINED = (
    "Methods differ in scale, so compare their order more than their values. The combined rank follows Xu et al. 2024: "
    "with M the number of assessments that put a subtask at rank k or nearer the top, it is the assignment with the "
    "largest Σ M / k. Ties are broken in the order of the job, and other assignments may be as good."
)


def side_by_side(assessments: Sequence[Assessed]) -> dict[str, Any] | None:
    """None unless two of them share two subtasks."""
    pairs = [
        (first, second, len(shared), rank_agreement(first.known, second.known))
        for first, second in combinations(assessments, 2)
        if len(shared := first.known.keys() & second.known.keys()) > 1
    ]
    if not pairs:
        return None
    compared = list({_id(one): one for pair in pairs for one in pair[:2]}.values())
    tasks = [key for key in compared[0].known if all(key in one.known for one in compared)]
    ranks = combined_ranks([[one.known[key] for key in tasks] for one in compared]) if len(tasks) > 1 else []
    ranked = [key for _, key in sorted(zip(ranks, tasks, strict=False))]
    tables = [
        Table(
            "HEPs and the combined ranking",
            [Column("Subtask", "text"), Column("Combined rank"), *(Column(_title(one), "hep") for one in compared)],
            [
                [compared[0].labels[key], rank, *(min(one.known[key], 1.0) for one in compared)]
                for rank, key in enumerate(ranked, 1)
            ],
            _COMBINED,
        ),
        Table(
            "Agreement of the rankings",
            [Column("Assessment", "text"), Column("And", "text"), Column("Shared subtasks"), Column("Rank agreement")],
            [[_title(first), _title(second), *figures] for first, second, *figures in pairs],
            _AGREEMENT,
        ),
    ]
    return {
        "ranking": ranked,
        "agreement": [{"between": [_id(first), _id(second)], "spearman": rho} for first, second, _, rho in pairs],
        "working": [table.as_json() for table in tables if table.rows],
    }


def _id(assessed: Assessed) -> str:
    return assessed.prepared.assessment.id


def _title(assessed: Assessed) -> str:
    return assessed.prepared.assessment.name or f"{assessed.prepared.method.name} ({_id(assessed)})"
