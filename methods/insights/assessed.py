"""An assessment with its outcome, and the same assessment as another panel would have answered it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from methods.notation import isolated
from methods.panel import Panel
from methods.preparation import Prepared
from methods.rollup import Rolled, roll_up
from methods.study import Study, walk
from methods.working import Heps, Outcome


@dataclass(frozen=True)
class Assessed:
    study: Study
    prepared: Prepared
    outcome: Outcome

    @cached_property
    def labels(self) -> dict[str, str]:
        return {task.id: f"{task.id} {isolated(task.name)}" for _, task in walk(self.study.tasks)}

    @cached_property
    def heard(self) -> list[str]:
        """The experts who gave a value for something, trust apart."""
        panel = self.prepared.panel
        found = {expert for question in panel.questions if not question.about for expert in panel.values(question)}
        return [expert for expert in panel.ids if expert in found]

    @cached_property
    def rolled(self) -> Rolled:
        return self.roll(self.outcome.heps)

    @cached_property
    def heps(self) -> Heps:
        """Of every task, and of the whole job under None."""
        return dict([(None, self.rolled.total), *self.rolled.tasks.items()])

    @cached_property
    def known(self) -> dict[str, float]:
        """The subtasks that have a HEP, not capped."""
        return {key: task.hep for key, task in self.outcome.tasks.items() if task.hep is not None}

    def roll(self, heps: Heps) -> Rolled:
        if self.prepared.method.assesses_tasks:
            return roll_up(self.study, {key: hep for key, hep in heps.items() if key})
        total = heps[None]
        return Rolled(total and min(total, 1.0), {})

    def with_options(self, **changes: object) -> "Assessed":
        plan = replace(self.prepared.plan, options=self.prepared.plan.options.model_copy(update=changes))
        return self._computed(replace(self.prepared, plan=plan))

    def with_panel(self, members: Sequence[str]) -> "Assessed":
        """An expert who is named twice counts as two. Each keeps their weight, whoever else is there."""
        method, plan, panel = self.prepared.method, self.prepared.plan, self.prepared.panel
        # No real id holds a control character.
        origins = {f"{key}\0{n}" if n else key: key for key, count in Counter(members).items() for n in range(count)}
        weighed = {one.id: (one, score) for one, score in zip(panel.experts, panel.weights.scores, strict=True)}
        experts = [
            weighed[old][0].model_copy(update={"id": new, "weight": weighed[old][1]}) for new, old in origins.items()
        ]
        plan = replace(plan, experts=experts, options=method.options_for_panel(plan, origins))
        about = {question.about: question.key for question in panel.questions}
        questions, judgments = method.questions(plan), {}
        for question in questions:
            given = panel.judgments[about[origins[question.about]] if question.about else question.key]
            judgments[question.key] = {new: given[old] for new, old in origins.items() if old in given}
        return self._computed(replace(self.prepared, plan=plan, panel=Panel(experts, questions, judgments)))

    def _computed(self, prepared: Prepared) -> "Assessed":
        return Assessed(self.study, prepared, prepared.method.compute(prepared.plan, prepared.panel, lambda _: None))
