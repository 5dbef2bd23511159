"""How much a disagreement matters: what a question can do to its task's HEP."""

from collections.abc import Iterable, Mapping
from typing import Any

from methods.agreement import USUAL_DISPUTE, disagreements
from methods.insights.assessed import Assessed
from methods.notation import isolated
from methods.panel import Panel
from methods.plugin import Method, Plan
from methods.questions import QuestionKey
from methods.working import Column, Table

# A question with this much influence is disputed, however close its answers lie on their scale.
DISPUTED_INFLUENCE = 3
_MOST_SHOWN = 15
# Stands for the infinite ratio to a HEP of 0.
_LARGEST = 1e12


def question_influences(method: Method, plan: Plan, panel: Panel) -> dict[QuestionKey, float]:
    """A task's highest HEP over its lowest, when the whole panel takes each expert's answer to a question in turn.

    It is 1 where the answers agree. A question with fewer than two answers, or whose task has no HEP, has none.
    """
    given = {question.key: panel.values(question).values() for question in panel.job_questions}
    answers = {key: _distinct(values) for key, values in given.items() if len(values) > 1}
    influences = {}
    for key, found in method.heps_if_unanimous(plan, panel, answers).items():
        if heps := [min(hep, 1.0) for hep in found if hep is not None]:
            ratio = max(heps) / max(min(heps), max(heps) / _LARGEST) if max(heps) else 1.0
            # Rounded, so that 0.003 over 0.001 is 3.
            influences[key] = float(f"{ratio:.10g}")
    return influences


def _distinct(values: Iterable[Any]) -> list[Any]:
    """Answers may be lists or dicts, which no set takes."""
    found = []
    for value in values:
        if value not in found:
            found.append(value)
    return found


def disputed_questions(
    distances: Mapping[QuestionKey, float], influences: Mapping[QuestionKey, float], level: float = USUAL_DISPUTE
) -> set[QuestionKey]:
    far_apart = {key for key, distance in distances.items() if distance >= level}
    return far_apart | {key for key, influence in influences.items() if influence >= DISPUTED_INFLUENCE}


def influence_table(assessed: Assessed) -> Table:
    panel = assessed.panel
    influences = question_influences(assessed.method, assessed.plan, panel)
    distances = disagreements(panel.questions, lambda question: panel.values(question).values())
    disputed = disputed_questions(distances, influences)
    questions = [question for question in panel.questions if influences.get(question.key, 1) > 1]
    questions.sort(key=lambda question: -influences[question.key])
    rows: list[list[Any]] = [
        [
            assessed.labels[question.task],
            isolated(question.subject),
            float(f"{influences[question.key]:.3g}"),
            "Disputed" if question.key in disputed else "",
        ]
        for question in questions[:_MOST_SHOWN]
    ]
    note = (
        "A question's influence is its task's highest HEP over its lowest, when the whole panel takes each expert's "
        f"answer in turn. It is disputed, and worth another round, from an influence of {DISPUTED_INFLUENCE}, or if "
        f"two experts' answers lie on average {USUAL_DISPUTE} of the scale apart. "
        f"Disputed questions: {len(disputed):,}."
    )
    if len(questions) > _MOST_SHOWN:
        note += f" These are the {_MOST_SHOWN} with the most influence."
    columns = [Column("Task", "text"), Column("Question", "text"), Column("Influence"), Column("Status", "text")]
    return Table("Where disagreement matters most", columns, rows, note)
