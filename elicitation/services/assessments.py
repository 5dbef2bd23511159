"""An assessment's stored options and setup are always valid: each change is checked whole before it is kept."""

from typing import Any

from django.utils.translation import gettext as _

from elicitation.models import Answer, Assessment, Study, User
from elicitation.refusal import Refusal
from elicitation.services.changes import changing, fresh_keys, record, retire_keys
from elicitation.study_file import Json, StudyContent
from methods import StudyError, limits
from methods.fields import RecordList
from methods.notation import listing
from methods.plugin import Plan
from methods.questions import reads_answers_alike
from methods.registry import METHODS


def add_assessment(user: User, study: Study, method_id: str) -> Assessment:
    with changing(study):
        keys = list(study.assessments.values_list("key", flat=True))
        if len(keys) >= limits.ASSESSMENTS:
            raise Refusal(_("A study can have at most %(limit)d assessments.") % {"limit": limits.ASSESSMENTS})
        method, key = METHODS[method_id], next(fresh_keys(study, "A", keys))
        is_first_of_its_kind = not study.assessments.filter(method_id=method_id).exists()
        name = method.name if is_first_of_its_kind else ""
        assessment = study.assessments.create(key=key, name=name, method_id=method_id, setup=method.blank_setup())
        StudyContent(study).plan(assessment)
        record(study, user, "assessment-added", assessment=key, method=method_id)
        return assessment


def delete_assessment(user: User, assessment: Assessment) -> None:
    study = assessment.study
    with changing(study):
        retire_keys(study, [assessment.key])
        assessment.delete()
        record(study, user, "assessment-deleted", assessment=assessment.key)


def set_options(user: User, assessment: Assessment, name: str, options: Json) -> None:
    with changing(assessment.study, assessment):
        assessment.name, assessment.options = name, options
        _keep(user, assessment, "options-set", name=name, options=options)


def set_task_settings(user: User, assessment: Assessment, task_key: str, settings: Json | None) -> None:
    """None leaves the task out of the assessment."""
    with changing(assessment.study, assessment):
        content = StudyContent(assessment.study)
        stored = assessment.setup.get("tasks") or {}
        covered = {task.id: stored.get(task.id, {}) for task in content.plan(assessment).tasks}
        covered = {key: value for key, value in (covered | {task_key: settings}).items() if value is not None}
        assessment.setup = {**assessment.setup, "tasks": covered}
        if len(covered) == len(content.tree.leaves()) and "tasks" not in assessment.method.blank_setup():
            # Back to "all tasks", so that those added later are covered too.
            del assessment.setup["tasks"]
        _keep(user, assessment, "task-set-up", task=task_key, settings=settings)


def records_of(assessment: Assessment, records: RecordList) -> list[Json]:
    """The list as it stands, which is the method's default until the analyst changes it."""
    setup = assessment.method.setup_model.model_validate(assessment.setup)
    return [entry.model_dump(exclude_none=True) for entry in getattr(setup, records.key)]


def save_record(user: User, assessment: Assessment, records: RecordList, record_id: str | None, values: Json) -> None:
    """With no `record_id` the record is added."""
    with changing(assessment.study, assessment):
        entries = {entry["id"]: entry for entry in records_of(assessment, records)}
        record_id = record_id or next(fresh_keys(assessment.study, records.id_prefix, entries))
        entries[record_id] = {**values, "id": record_id}
        assessment.setup = {**assessment.setup, records.key: list(entries.values())}
        _keep(user, assessment, "record-saved", list=records.key, record=entries[record_id])


def remove_record(user: User, assessment: Assessment, records: RecordList, record_id: str) -> None:
    with changing(assessment.study, assessment):
        kept = [entry for entry in records_of(assessment, records) if entry["id"] != record_id]
        assessment.setup = {**assessment.setup, records.key: kept}
        retire_keys(assessment.study, [record_id])
        try:
            _keep(user, assessment, "record-removed", list=records.key, record=record_id)
        except StudyError as error:
            users = [str(fault.path[2]) for fault in error.faults if fault.path[:2] == ("setup", "tasks")]
            reason = _("task %(tasks)s uses it") % {"tasks": listing(users)} if users else str(error)
            raise Refusal(_("It cannot be removed: %(reason)s.") % {"reason": reason}) from None


def _keep(user: User, assessment: Assessment, action: str, /, **detail: Any) -> None:
    content = StudyContent(assessment.study)
    plan = content.plan(assessment)
    _protect_answers(assessment, content.plan(Assessment.objects.get(pk=assessment.pk)), plan)
    assessment.save()
    record(assessment.study, user, action, assessment=assessment.key, **detail)


def _protect_answers(assessment: Assessment, before: Plan, after: Plan) -> None:
    earlier = {question.item: question.kind for question in assessment.method.questions(before)}
    later = {question.item: question.kind for question in assessment.method.questions(after)}
    changed = [item for item in earlier.keys() & later.keys() if not reads_answers_alike(earlier[item], later[item])]
    if (
        Answer.objects.filter(response__round__assessment=assessment, item__in=changed)
        .exclude(state=Answer.State.CANNOT_JUDGE)
        .exists()
    ):
        raise Refusal(
            _(
                "Experts have answered this already. You can reword its choices, but adding, removing or reordering "
                "them would change what those answers mean. Add a new one, and remove this one, instead."
            )
        )
