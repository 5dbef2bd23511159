"""How far the total and the ranking move when an expert is left out, or β is changed."""

from collections.abc import Sequence
from typing import Any

from methods.insights.assessed import Assessed
from methods.insights.rankings import rank_agreement, ranks
from methods.notation import listing
from methods.plugin import Progress
from methods.working import Column, Table, change

BETAS = (0, 0.25, 0.5, 0.75, 1)

_RANKING = (
    " Rank agreement is Spearman's coefficient with this run's ranking of the subtasks, where 1 is the same order."
)


def leave_each_out(assessed: Assessed, progress: Progress) -> tuple[dict[str, float | None], Table]:
    """The totals by the expert who is left out."""
    rows = []
    for expert in assessed.heard if len(assessed.heard) > 1 else []:
        progress(f"Leaving out {expert}")
        rows.append(
            [expert, *_movement(assessed, assessed.with_panel([one for one in assessed.heard if one != expert]))]
        )
    note = "The others keep their weights, rescaled. There is no total where only that expert answered a question."
    return {row[0]: row[1] for row in rows}, _table(
        "Leaving out one expert", Column("Without", "experts"), assessed, rows, note
    )


def vary_beta(assessed: Assessed) -> Table:
    betas = BETAS if hasattr(assessed.prepared.plan.options, "beta") and len(assessed.heard) > 1 else ()
    rows = [[f"{beta:g}", *_movement(assessed, assessed.with_options(beta=beta))] for beta in betas]
    note = "At 1 only the experts' weights count; at 0 only how well each agrees with the others."
    return _table("Sensitivity to β", Column("β", "text"), assessed, rows, note)


def _movement(assessed: Assessed, other: Assessed) -> list[Any]:
    before, after = assessed.rolled.total, other.rolled.total
    shared = [key for key in assessed.known if key in other.known]
    old, new = (ranks([one.known[key] for key in shared]) for one in (assessed, other))
    worst = listing([key for key, rank in zip(shared, new, strict=True) if rank == new.min()], 3) if shared else None
    return [
        after,
        change(before, after),
        rank_agreement(assessed.known, other.known),
        float(abs(old - new).max(initial=0)),
        worst,
    ]


def _table(title: str, first: Column, assessed: Assessed, rows: Sequence[list[Any]], note: str) -> Table:
    columns = [first, Column("Total HEP", "hep"), Column("Change", "change")]
    if len(assessed.known) > 1:
        columns += [Column("Rank agreement"), Column("Largest move in rank"), Column("Likeliest error", "text")]
        note += _RANKING
    return Table(title, columns, [row[: len(columns)] for row in rows], note)
