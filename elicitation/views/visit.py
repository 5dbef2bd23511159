"""An expert's visit by personal link."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt

from elicitation.links import find_expert
from elicitation.models import Expert
from elicitation.questionnaire import Questionnaire
from elicitation.study_file import StudyContent

View = Callable[..., HttpResponse]


@dataclass(frozen=True)
class Visit:
    request: HttpRequest
    secret: str
    expert: Expert
    content: StudyContent

    def questionnaires(self) -> list[Questionnaire]:
        """Those that are open, and those that this expert answered before they closed."""
        assessments = self.expert.study.assessments.all()
        every = (Questionnaire(assessment, self.content, self.expert) for assessment in assessments)
        return [one for one in every if (one.is_open or one.response) and one.questions]

    def questionnaire(self, assessment_id: int) -> Questionnaire:
        opened = self.expert.study.assessments.exclude(rounds=None)
        return Questionnaire(get_object_or_404(opened, pk=assessment_id), self.content, self.expert)

    def url(self, name: str, questionnaire: Questionnaire, *args: Any) -> str:
        return reverse(name, args=[self.secret, questionnaire.assessment.pk, *args])

    def resume_url(self, questionnaire: Questionnaire) -> str:
        page = questionnaire.resume_at if questionnaire.is_editable else None
        return self.url("questions", questionnaire, page.number) if page else self.url("review", questionnaire)

    def render(self, template: str, status: int = 200, **context: Any) -> HttpResponse:
        context |= {"study": self.expert.study, "expert": self.expert, "secret": self.secret}
        return render(self.request, template, context, status=status)


def by_personal_link(view: View) -> View:
    # The secret in the address is the only credential. With no cookie to ride on there is no request to
    # forge, and a page left open for days still saves.
    @login_not_required
    @csrf_exempt
    @wraps(view)
    def with_visit(request: HttpRequest, secret: str, **kwargs: Any) -> HttpResponse:
        expert = find_expert(secret)
        if expert is None:
            return render(request, "answering/unknown_link.html", status=404)
        return view(Visit(request, secret, expert, StudyContent(expert.study)), **kwargs)

    return with_visit
