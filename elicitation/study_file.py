"""From the database to the terms of `methods`: plans, and the study file."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from elicitation.models import Answer, Assessment, Expert, Study
from elicitation.task_tree import TaskTree, roll_up_json
from methods import study as schema
from methods.plugin import Plan
from methods.preparation import make_plan
from methods.weights import Weights, weigh

Json = dict[str, Any]

EXPERT_FIELDS = ("name", "email", "weight", "position", "service_years", "education")


class StudyContent:
    """A study's tasks and experts, read once for however many assessments need them."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @cached_property
    def tree(self) -> TaskTree:
        return TaskTree(self.study)

    @cached_property
    def experts(self) -> list[Expert]:
        return list(self.study.experts.all())

    @cached_property
    def weights(self) -> Weights:
        return weigh(self._panel)

    @cached_property
    def _panel(self) -> list[schema.Expert]:
        return [schema.Expert(**expert_json(expert)) for expert in self.experts]

    @cached_property
    def _leaves(self) -> list[schema.Task]:
        return [schema.Task(id=task.key, name=task.name) for task in self.tree.leaves()]

    def plan(self, assessment: Assessment) -> Plan:
        return make_plan(assessment.method, assessment.options, assessment.setup, self._leaves, self._panel)

    def as_json(self, *, with_drafts: bool = False) -> Json:
        study = self.study
        return {
            "format": schema.FORMAT,
            "version": schema.VERSION,
            "title": study.title,
            **_filled(description=study.description),
            **roll_up_json(study),
            "tasks": self.tree.as_json(),
            "experts": [expert_json(expert) for expert in self.experts],
            "assessments": [
                {
                    "id": assessment.key,
                    "method": assessment.method_id,
                    **_filled(name=assessment.name, options=assessment.options, setup=assessment.setup),
                    "answers": list(self._answers(assessment, with_drafts)),
                }
                for assessment in study.assessments.all()
            ],
        }

    def _answers(self, assessment: Assessment, with_drafts: bool) -> Iterator[Json]:
        asked = {question.key for question in assessment.method.questions(self.plan(assessment))}
        answers = Answer.objects.filter(response__round__assessment=assessment)
        columns = ("response__expert__key", "response__round__number", "task_key", "item")
        if with_drafts:
            drafts = answers.exclude(state=Answer.State.INCOMPLETE).values_list(*columns, "value", "comment")
            rows = ((*place, {"value": value, "comment": comment}) for *place, value, comment in drafts)
        else:
            rows = (row for row in answers.filter(submitted__isnull=False).values_list(*columns, "submitted"))
        for expert, number, task, item, given in rows:
            if (task or None, item) in asked:
                extras = _filled(comment=given["comment"], round=number if number > 1 else None)
                yield {"expert": expert, **_filled(task=task), "item": item, "value": given["value"], **extras}


def expert_json(expert: Expert) -> Json:
    return {"id": expert.key, **_filled(**{name: getattr(expert, name) for name in EXPERT_FIELDS})}


def _filled(**values: Any) -> Json:
    return {name: value for name, value in values.items() if value not in (None, "", {})}
