"""Find the import that a page or an API call names."""

from django.http import Http404
from django.shortcuts import get_object_or_404

from elicitation.imports.answers import AnswerImport
from elicitation.imports.base import Import
from elicitation.imports.experts import ExpertImport
from elicitation.imports.tasks import TaskImport, settings_targets
from elicitation.models import Study


def find_import(study: Study, kind: str, assessment_id: int | None = None, target: str = "") -> Import:
    """`target` is a key of `settings_targets`; the first, if it is empty."""
    if kind == "answers":
        return AnswerImport(study, get_object_or_404(study.assessments, pk=assessment_id))
    if kind == "experts":
        return ExpertImport(study)
    targets = settings_targets(study)
    if target and target not in targets:
        raise Http404
    return TaskImport(study, targets[target or next(iter(targets))])
