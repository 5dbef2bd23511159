"""Who reaches what. Whatever is someone else's is not found."""

from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from elicitation.models import Assessment, Run, Study, User


def analyst(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def own_studies(request: HttpRequest) -> QuerySet[Study]:
    return Study.objects.filter(owner=analyst(request))


def own_study(request: HttpRequest, study_id: UUID) -> Study:
    return get_object_or_404(own_studies(request), pk=study_id)


def own_assessment(request: HttpRequest, study_id: UUID, assessment_id: int) -> Assessment:
    return get_object_or_404(own_study(request, study_id).assessments, pk=assessment_id)


def own_run(request: HttpRequest, run_id: UUID) -> Run:
    return get_object_or_404(Run.objects.select_related("study"), pk=run_id, study__in=own_studies(request))
