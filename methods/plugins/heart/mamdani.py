"""HEART with the experts' answers combined by Mamdani rules (Jabbari et al. 2023)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from methods.fields import Field
from methods.fuzzy import working
from methods.fuzzy.engine import centroid, fold, fuzzify
from methods.fuzzy.pictures import across, system_picture
from methods.fuzzy.system import straight_sets
from methods.fuzzy.working import EngineOptions
from methods.kinds import WordOrNumber
from methods.panel import Floats, Panel
from methods.pictures import Picture
from methods.plugin import MethodDescription, Plan, Progress
from methods.plugins import sources
from methods.plugins.heart import family
from methods.wording import phrase
from methods.working import Column, Outcome, Table, grouped

PROPORTION = straight_sets(
    0,
    1,
    {
        "VL": (0, 0, 0.15, 0.3),
        "L": (0.1, 0.3, 0.5),
        "M": (0.3, 0.5, 0.7),
        "H": (0.5, 0.7, 0.9),
        "VH": (0.7, 0.85, 1, 1),
    },
)
_POSITIONS = range(len(PROPORTION.sets))
_KIND = WordOrNumber(
    {
        "VL": phrase("Very low"),
        "L": phrase("Low"),
        "M": phrase("Medium"),
        "H": phrase("High"),
        "VH": phrase("Very high"),
    },
    0,
    1,
)


class MamdaniHeart(family.MultiplyingHeart[EngineOptions]):
    id = "mamdani-heart"
    name = "Mamdani HEART"
    options_model = EngineOptions
    uses_profiles = False
    kind = _KIND
    description = MethodDescription(
        summary="HEART as it is often done in MATLAB's fuzzy toolbox. Experts give a word or a number for each "
        "condition, and fuzzy rules combine them.",
        limits="All experts count the same, and answers in words give one of only five proportions.",
        briefing=family.BRIEFING,
        steps=[
            "Each expert is one input, and the APOA is the output, all on five sets from very low to very high.",
            working.ENGINE_STEP,
            family.HEP_STEP,
        ],
        departures=[
            "The 0.114 of Jabbari et al. is the centroid of “very low” on MATLAB's 101 points. Exactly, it is 0.1167.",
            "Their top “probability” is 213.7, misprinted as 7.213 in the abstract. The HEP is 1.",
            "They give condition 19 the multiplier 2; here it is 2.5. Their task type I is type M.",
            *family.TABLE_DEPARTURES,
        ],
        choices=[
            "The rules are not printed. Here there is one for every combination of sets, and its output is the set at "
            "the mean of their positions, with a half rounded up."
        ],
        sources=[sources.JABBARI, *family.SOURCES],
    )

    def option_fields(self, plan: Plan) -> list[Field]:
        return [working.RESOLUTION_FIELD]

    def apoa(self, plan: Plan, panel: Panel) -> Floats:
        memberships = [fuzzify(PROPORTION, list(panel.values(question).values())) for question in panel.questions]
        return _centroid(_fire(memberships)[1], plan.options.resolution)

    def compute(self, plan: Plan, panel: Panel, progress: Progress) -> Outcome:
        answers = [panel.values(question) for question in panel.questions]
        memberships = [fuzzify(PROPORTION, list(given.values())) for given in answers]
        sums, levels = _fire(memberships)
        apoa = _centroid(levels, plan.options.resolution)
        tables = [
            [
                _answer_table(family.condition_title(question), answers[row], memberships[row]),
                _rule_table(question.item, sums[row], len(answers[row]), apoa[row]),
            ]
            for row, question in enumerate(panel.questions)
        ]
        return family.outcome_of(plan, panel, apoa, tables, pictures=[_picture(plan.options.resolution)])


def _outcome(total: Any, experts: Any) -> Any:
    """The mean position, with a half rounded up."""
    return (2 * total + experts) // (2 * experts)


def _fire(memberships: Sequence[Floats]) -> tuple[Floats, Floats]:
    """From each case's experts × sets: its best strength for each sum of positions, and for each output set."""
    counts = np.array([len(case) for case in memberships], dtype=int)
    # Where a case has fewer experts, the rest stand fully at position 0, which adds nothing.
    padded = np.tile(np.eye(len(_POSITIONS))[0], (counts.max(initial=0), len(counts), 1))
    for row, case in enumerate(memberships):
        padded[: len(case), row] = case
    sums = (counts > 0).astype(float)[:, None]
    for expert in padded:
        sums = fold(sums, expert, _POSITIONS)
    outcomes = _outcome(np.arange(sums.shape[1]), np.maximum(counts[:, None], 1))
    return sums, np.stack([(sums * (outcomes == position)).max(axis=1) for position in _POSITIONS], axis=1)


def _centroid(levels: Floats, resolution: int | None) -> Floats:
    return centroid(PROPORTION, dict(zip(PROPORTION.names, levels.T, strict=True)), resolution)


def _answer_table(title: str, answers: dict[str, float | str], memberships: Floats) -> Table:
    rows = [[_KIND.describe(value), *row] for value, row in zip(answers.values(), memberships.tolist(), strict=True)]
    columns = [Column("Experts", "experts"), Column("Answer", "text"), *map(Column, PROPORTION.names)]
    return Table(title, columns, grouped(list(answers), rows), "Each answer's membership in the five sets.")


def _rule_table(condition: str, sums: Floats, experts: int, apoa: float) -> Table:
    rows = [
        [total / experts, _KIND.labels[PROPORTION.names[_outcome(total, experts)]], float(sums[total])]
        for total in np.flatnonzero(sums).tolist()
    ]
    note = "Positions run from 0 (very low) to 4. Rules with the same mean are shown as one, with the strongest's "
    note += f"strength. The centroid is the APOA: {apoa:.4g}."
    columns = [Column("Mean position"), Column("Output set", "text"), Column("Strength")]
    return Table(f"Condition {condition}: rules that fired", columns, rows, note)


def _picture(resolution: int | None) -> Picture:
    axis = across(PROPORTION)
    memberships = fuzzify(PROPORTION, axis)
    _, levels = _fire([np.array([first, second]) for second in memberships for first in memberships])
    return system_picture(
        "The sets, and the control surface for two experts",
        [("Each expert's answer, and the APOA", PROPORTION)],
        [("One expert's answer", axis), ("The other's answer", axis)],
        ("APOA", _centroid(levels, resolution)),
    )
