"""Agreement across the rounds, and starting the next."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.access import Need, analyst, own_assessment
from elicitation.agreement import USUAL_DISPUTE, Agreement
from elicitation.forms.rounds import DeadlineForm, RoundForm
from elicitation.history import History
from elicitation.models import Answer, Assessment, Round
from elicitation.services import rounds
from elicitation.study_file import StudyContent
from elicitation.turnout import count_turnout
from elicitation.views.pages import form_page, posted

_DISPUTES_SHOWN = 20


def show_agreement(request: HttpRequest, study_id: UUID, assessment_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id, Need.VIEW)
    agreement = Agreement(History(assessment, StudyContent(assessment.study).frozen(assessment)))
    context = {
        "study": assessment.study,
        "assessment": assessment,
        "tab": "assessments",
        "part": "agreement",
        "agreement": agreement,
        "disputes": agreement.worst(_DISPUTES_SHOWN),
        "usual": USUAL_DISPUTE,
    }
    return render(request, "rounds/agreement.html", context)


def new_round(request: HttpRequest, study_id: UUID, assessment_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    current, back = _latest(assessment), reverse("responses", args=[study_id, assessment.pk])
    form = RoundForm(posted(request), initial={"after": current.number})
    if form.is_valid():
        with form.showing_refusals():
            rounds.start_round(analyst(request), assessment, form.cleaned_data["after"], form.disputed_from())
            return redirect(back)
    content = StudyContent(assessment.study)
    context = {
        "study": assessment.study,
        "assessment": assessment,
        "tab": "assessments",
        "form": form,
        "back": back,
        "round": current,
        "turnout": count_turnout(assessment, content),
        "disputed": len(Agreement(History(assessment, content.frozen(assessment))).disputed(USUAL_DISPUTE)),
        "suggestions": rounds.pending_suggestions(assessment) if assessment.method.makes_suggestions else {},
    }
    return render(request, "rounds/new.html", context)


def set_deadline(request: HttpRequest, study_id: UUID, assessment_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    back = reverse("responses", args=[study_id, assessment.pk])
    form = DeadlineForm(posted(request), initial={"deadline": _latest(assessment).deadline})
    if form.is_valid():
        with form.showing_refusals():
            rounds.set_deadline(analyst(request), assessment, form.cleaned_data["deadline"])
            return redirect(back)
    return form_page(request, _("Deadline"), form, _("Save"), study=assessment.study, tab="assessments", back=back)


@require_POST
def hide_comment(request: HttpRequest, study_id: UUID, assessment_id: int, answer_id: int) -> HttpResponse:
    assessment = own_assessment(request, study_id, assessment_id)
    answer = get_object_or_404(Answer, pk=answer_id, response__round__assessment=assessment)
    rounds.hide_comment(analyst(request), answer, "show" not in request.POST)
    return redirect(reverse("agreement", args=[study_id, assessment.pk], fragment=f"comment-{answer.pk}"))


def _latest(assessment: Assessment) -> Round:
    return get_object_or_404(assessment.rounds.order_by("-number")[:1])
