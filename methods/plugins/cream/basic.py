"""Basic CREAM: a control mode and a HEP for each expert, and their weighted mean."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from methods.notation import isolated, listing, plain_number
from methods.panel import Panel
from methods.plugin import Account, Coverage, Empty, Method, Plan, Progress
from methods.plugins.cream.tables import CPCS, MODES, mode_of
from methods.questions import Question, Word
from methods.working import Chart, Column, Notice, Outcome, Table, TaskOutcome

_KINDS = {key: Word({name: level.label for name, level in cpc.levels.items()}, "level") for key, cpc in CPCS.items()}


@dataclass(frozen=True)
class Verdict:
    index: int
    mode: str
    hep: float
    weight: float


class Cream(Method[Empty, Coverage]):
    id = "cream"
    name = "Basic CREAM"
    account = Account(
        summary="A quick screening of the working context. Experts pick one level for each of nine conditions, such "
        "as time, training and procedures. Nothing to set up.",
        limits="Coarse: it ignores what kind of task it is, and each control mode spans a wide range of HEPs.",
        briefing="For each task you rate nine things about the conditions in which it is really done, "
        "such as the time available. One tap each.",
        steps=[
            "Each level of a common performance condition (CPC) has an effect: +1 if it reduces reliability, −1 if "
            "it improves it, else 0. An expert's context influence index is their sum, from −7 to 9.",
            "The index gives the control mode: strategic up to −4, tactical to 1, opportunistic to 5, then scrambled.",
            "An expert's HEP = 10^(0.25 × (index − 9)). The task's HEP is their weighted arithmetic mean.",
        ],
        departures=[
            "The control modes are bands of the index. Hollnagel's own chart may differ in a few cells.",
            "Table 1 of Boroun et al. 2021 swaps two effects. Here high experience improves reliability, "
            "and a deficient crew reduces it.",
        ],
        choices=["An expert who leaves a gap in a task is left out of that task."],
        sources=["Hollnagel 1998, for the conditions and control modes, with the context influence index."],
    )

    def questions(self, plan: Plan) -> list[Question]:
        return [
            Question(task.id, key, cpc.name, cpc.prompt, _KINDS[key])
            for task in plan.tasks
            for key, cpc in CPCS.items()
        ]

    def compute(self, plan: Plan, panel: Panel, progress: Progress) -> Outcome:
        tasks, summary, gaps = {}, [], []
        for number, task in enumerate(plan.tasks):
            questions = panel.questions[number * len(CPCS) : (number + 1) * len(CPCS)]
            levels = {question.item: panel.values(question) for question in questions}
            verdicts = _verdicts(panel, levels)
            heard = {expert for question in questions for expert in panel.judgments[question.key]}
            gaps += [f"{expert} in {task.id}" for expert in panel.ids if expert in heard and expert not in verdicts]
            tasks[task.id] = _outcome(verdicts, levels)
            if verdicts:
                summary.append([f"{task.id} {isolated(task.name)}", *_mode_summary(tasks[task.id].details["modes"])])
        message = f"Left out of a task for want of an answer to one of its conditions: {listing(gaps)}."
        return Outcome(tasks, working=[_mode_table(summary)], notices=[Notice("expert-left-out", message)] * bool(gaps))


def _verdicts(panel: Panel, levels: dict[str, dict[str, str]]) -> dict[str, Verdict]:
    is_complete = [all(expert in given for given in levels.values()) for expert in panel.ids]
    shares = panel.shares(np.array(is_complete, dtype=bool)).tolist()
    verdicts = {}
    for expert, counts, share in zip(panel.ids, is_complete, shares, strict=True):
        if counts:
            index = sum(CPCS[key].levels[given[expert]].effect for key, given in levels.items())
            verdicts[expert] = Verdict(index, mode_of(index), 10 ** (0.25 * (index - 9)), share)
    return verdicts


def _outcome(verdicts: dict[str, Verdict], levels: dict[str, dict[str, str]]) -> TaskOutcome:
    counts = Counter(verdict.mode for verdict in verdicts.values())
    details = {
        "experts": {expert: asdict(verdict) for expert, verdict in verdicts.items()},
        "modes": {mode: counts[mode] / len(verdicts) for mode in MODES if verdicts},
    }
    # A mean of HEPs that are all 1 can round to just above it.
    hep = min(sum(verdict.weight * verdict.hep for verdict in verdicts.values()), 1.0) if verdicts else None
    return TaskOutcome(hep, details, [_verdict_table(verdicts), _level_table(levels)])


def _interval(mode: str) -> str:
    return f"{plain_number(MODES[mode].lower)} to {plain_number(MODES[mode].upper)}"


def _verdict_table(verdicts: dict[str, Verdict]) -> Table:
    columns = [
        Column("Expert", "text"),
        Column("Index"),
        Column("Control mode", "text"),
        Column("Its interval", "text"),
    ]
    rows = [
        [expert, verdict.index, verdict.mode.capitalize(), _interval(verdict.mode), verdict.hep, verdict.weight]
        for expert, verdict in verdicts.items()
    ]
    note = "The index is the sum of the effects below. HEP = 10^(0.25 × (index − 9)); the task's is the weighted mean."
    return Table("Each expert's control mode", [*columns, Column("HEP", "hep"), Column("Weight")], rows, note)


def _level_table(levels: dict[str, dict[str, str]]) -> Table:
    rows = []
    for key, given in levels.items():
        for name, level in CPCS[key].levels.items():
            if experts := [expert for expert, chosen in given.items() if chosen == name]:
                rows.append([f"{key} {CPCS[key].name}", level.label, level.effect, ", ".join(experts)])
    columns = [Column("Condition", "text"), Column("Answer", "text"), Column("Effect"), Column("Given by", "text")]
    return Table("Answers", columns, rows, "An effect of 1 reduces reliability; −1 improves it.")


def _mode_summary(shares: dict[str, float]) -> list[Any]:
    commonest = max(reversed(shares), key=shares.__getitem__)
    return [commonest.capitalize(), _interval(commonest), *shares.values()]


def _mode_table(rows: list[list[Any]]) -> Table:
    columns = [Column("Task", "text"), Column("Commonest mode", "text"), Column("Its interval", "text")]
    columns += [Column(mode.capitalize(), "percent") for mode in MODES]
    meanings = " ".join(f"{name.capitalize()}: {mode.meaning}." for name, mode in MODES.items())
    note = f"Shares count experts, not weights; a tie goes to the worse mode. {meanings}"
    return Table("Control modes", columns, rows, note, Chart("shares", [3, 4, 5, 6], "Share of experts"), featured=True)
