"""Which subtasks hold most of the error."""

from itertools import accumulate
from math import fsum
from typing import Any

from methods.insights.assessed import Assessed
from methods.notation import listing, percent, scientific
from methods.working import Chart, Column, Table

MOST_OF_IT = 0.8


def pareto_tables(assessed: Assessed) -> list[Table]:
    ranked = [(key, min(hep, 1.0)) for key, hep in sorted(assessed.known.items(), key=lambda one: -one[1])]
    whole = fsum(hep for _, hep in ranked)
    if len(ranked) < 2 or not whole:
        return []
    mean = whole / len(ranked)
    rows: list[list[Any]] = [
        [assessed.labels[key], hep, hep / whole, min(so_far / whole, 1.0), "Yes" if hep > mean * (1 + 1e-12) else "No"]
        for (key, hep), so_far in zip(ranked, accumulate(hep for _, hep in ranked), strict=True)
    ]
    few = next(count for count, row in enumerate(rows, 1) if row[3] >= MOST_OF_IT - 1e-12)
    worst, above = (
        [key for key, _ in ranked[:few]],
        [key for (key, _), row in zip(ranked, rows, strict=True) if row[4] == "Yes"],
    )
    note = (
        f"{percent(rows[few - 1][3])} of the sum of the subtasks' HEPs lies in {few} of {len(rows)}: {listing(worst)}. "
        f"The mean is {scientific(mean)}, and above it: {listing(above) or 'none'}. The shares take no account of "
        "dependence or of tasks in parallel."
    )
    columns = [Column("Subtask", "text"), Column("HEP", "hep"), Column("Share", "percent")]
    columns += [Column("Running share", "percent"), Column("Above the mean", "text")]
    return [Table("Pareto ranking", columns, rows, note, Chart("pareto", [2, 3], "Share of the sum of the HEPs"))]
