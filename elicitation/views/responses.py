"""The questionnaire as the analyst sees it: preview, open and close, links and progress."""

from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.access import analyst, own_assessment
from elicitation.links import is_loopback, personal_link, public_address
from elicitation.questionnaire import Questionnaire
from elicitation.services import rounds
from elicitation.study_file import StudyContent
from elicitation.turnout import count_turnout
from elicitation.views.pages import flashing_refusals


def show_responses(request: HttpRequest, study_id: UUID, assessment_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    content = StudyContent(assessment.study)
    turnout = count_turnout(assessment, content)
    address = public_address(request)
    context = {
        "study": assessment.study,
        "assessment": assessment,
        "tab": "assessments",
        "part": "responses",
        "turnout": turnout,
        "rows": [(standing, personal_link(address, standing.expert)) for standing in turnout.standings],
        "is_loopback": is_loopback(address),
    }
    if "HX-Request" in request.headers:
        return render(request, "assessments/poll.html", context)
    problems = assessment.method.problems(content.plan(assessment))
    return render(request, "assessments/responses.html", {**context, "problems": problems})


@require_POST
def switch_questionnaire(request: HttpRequest, study_id: UUID, assessment_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    switch = rounds.open_questionnaire if "open" in request.POST else rounds.close_questionnaire
    with flashing_refusals(request):
        switch(analyst(request), assessment)
    return redirect("responses", study_id, assessment.pk)


def preview(request: HttpRequest, study_id: UUID, assessment_id: int, number: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    questionnaire = Questionnaire(assessment, StudyContent(assessment.study))
    if not 1 <= number <= len(questionnaire.pages):
        raise Http404
    context = {
        "study": assessment.study,
        "questionnaire": questionnaire,
        "page": questionnaire.pages[number - 1],
    }
    return render(request, "assessments/preview.html", context)
