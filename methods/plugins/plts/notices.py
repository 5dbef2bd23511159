"""What the analyst must know before relying on the result."""

from collections.abc import Iterator
from decimal import ROUND_CEILING, Context

import numpy as np

from methods.notation import listing, percent, plain_number
from methods.plugins.plts.analysis import Analysis
from methods.working import Notice


def notices(analysis: Analysis) -> list[Notice]:
    found = [*_about_consensus(analysis), *_about_weights(analysis)]
    short = sum(
        kind.falls_short(value)
        for question, kind in analysis.cells
        for value in analysis.panel.values(question).values()
    )
    if short:
        found.append(
            Notice("normalized", f"Answers whose probabilities add up to less than 1 were scaled up: {short:,}.")
        )
    if analysis.scoring.fell_back:
        message = (
            "All conditions count equally, because the usual weighting, by entropy, would have ignored one of them. "
            "That happens with only one fully answered task, or when a condition is certainly at its best or worst "
            "in all tasks but one."
        )
        found.append(Notice("equal-cpc-weights", message))
    return found


def _about_consensus(analysis: Analysis) -> Iterator[Notice]:
    options, consensus = analysis.plan.options, analysis.consensus
    if consensus.least_cost is None:
        message = "Consensus is not reached: it would take changing answers that their experts have chosen to keep."
        yield Notice("firm-answers", f"{message} The original answers are used.")
    elif not consensus.reached:
        # Rounded up, so that a budget of this figure is enough.
        needed = float(Context(prec=3, rounding=ROUND_CEILING).create_decimal(consensus.least_cost))
        message = f"Consensus is not reached: that needs a budget of {plain_number(needed)}, not {options.budget:g}."
        yield Notice("budget-too-small", f"{message} The original answers are used.")
    elif analysis.adjustments:
        experts = listing(list(dict.fromkeys(adjustment.expert for adjustment in analysis.adjustments)))
        message = (
            f"To reach the consensus threshold of {options.threshold:g}, the model adjusted "
            f"{len(analysis.adjustments):,} of the answers of {experts}."
        )
        if consensus.needed_everyone:
            message += " Adjusting only those below the threshold was not enough, so everyone's could move."
        yield Notice("adjusted", message)


def _about_weights(analysis: Analysis) -> Iterator[Notice]:
    opinions, weights = analysis.opinions, analysis.by_expert(analysis.opinions.weights)
    if len(weights) == 1:
        yield Notice("lone-expert", "Only one expert answered, so there is no consensus to measure.")
        return
    if opinions.basis == "equal":
        yield Notice(
            "equal-weights", "All experts are weighed equally: at least one has no measurable conflict with anyone."
        )
    elif opinions.basis == "distance":
        reason = "it is missing or symmetric for some expert" if analysis.plan.options.trust else "it was not asked"
        yield Notice("trust-unused", f"The experts' weights rest on their answers alone, not on trust: {reason}.")
    heaviest = max(weights, key=weights.__getitem__)
    if len(weights) >= 3 and weights[heaviest] > 0.5 + 1e-12:
        yield Notice("dominant-expert", f"{heaviest} holds {percent(weights[heaviest])} of the panel's weight.")
    strangers = np.argwhere(np.triu(~opinions.to_colleague.any(axis=-1), 1))
    if pairs := [f"{analysis.experts[first]} with {analysis.experts[second]}" for first, second in strangers]:
        message = f"With no answered question in common, these count as having no conflict: {listing(pairs)}."
        yield Notice("no-common-question", message)
