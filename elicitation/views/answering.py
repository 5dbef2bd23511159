"""The expert's pages. A GET never changes anything, because mail scanners open links first."""

from contextlib import suppress
from dataclasses import replace

from django.http import HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from elicitation.entries import Edit, posted_edits
from elicitation.forms.experts import ProfileForm
from elicitation.questionnaire import Item, Questionnaire
from elicitation.refusal import Refusal
from elicitation.services import answers, experts
from elicitation.views.pages import posted
from elicitation.views.visit import Visit, by_personal_link


@by_personal_link
def welcome(visit: Visit) -> HttpResponse:
    rows = [
        (one, visit.url("profile", one) if _lacks_profile(visit, one) else visit.resume_url(one))
        for one in visit.questionnaires()
    ]
    return visit.render("answering/welcome.html", rows=rows)


@by_personal_link
def profile(visit: Visit, assessment_id: int) -> HttpResponse:
    questionnaire = visit.questionnaire(assessment_id)
    onward = visit.resume_url(questionnaire)
    if not _lacks_profile(visit, questionnaire):
        return redirect(onward)
    form = ProfileForm(visit.expert, posted(visit.request))
    if form.is_valid():
        with form.showing_refusals():
            experts.edit_expert(visit.expert, visit.expert, form.cleaned_data)
            return redirect(onward)
    return visit.render("answering/profile.html", form=form, onward=onward)


def _lacks_profile(visit: Visit, questionnaire: Questionnaire) -> bool:
    matters = questionnaire.assessment.method.uses_profiles and visit.content.weights.basis != "given"
    return matters and questionnaire.is_editable and bool(visit.expert.profile_gaps)


@by_personal_link
def questions(visit: Visit, assessment_id: int, number: int) -> HttpResponse:
    questionnaire = visit.questionnaire(assessment_id)
    if visit.request.method == "POST":
        return _save_page(visit, questionnaire, number)
    if not questionnaire.is_editable or not 1 <= number <= len(questionnaire.pages):
        return redirect(visit.url("review", questionnaire))
    page = questionnaire.pages[number - 1]
    context = {"questionnaire": questionnaire, "page": page, "source": questionnaire.source_for(page)}
    return visit.render("answering/questions.html", 200, **context)


def _save_page(visit: Visit, questionnaire: Questionnaire, number: int) -> HttpResponse:
    """The way that answers arrive when the browser runs no scripts, and with "same as the previous task"."""
    items = [_save(visit, questionnaire, edit) for edit in posted_edits(questionnaire.questions, visit.request.POST)]
    copies = "copy" in visit.request.POST
    if any(item.refusal or (item.reading.problem and not copies) for item in items):
        shown = next(page for page in questionnaire.pages if items[0].prefix in (item.prefix for item in page.items))
        page = replace(shown, items=items)
        return visit.render("answering/questions.html", status=409, questionnaire=questionnaire, page=page)
    if copies:
        _copy_from_previous_page(visit, visit.questionnaire(questionnaire.assessment.pk), number)
        return redirect(visit.url("questions", questionnaire, number))
    if "back" in visit.request.POST:
        return redirect(visit.url("questions", questionnaire, max(number - 1, 1)))
    return redirect(visit.url("check", questionnaire, number))


@by_personal_link
def check(visit: Visit, assessment_id: int, number: int) -> HttpResponse:
    """Between a page and the next: what the method has to say about the answers just given, if anything."""
    questionnaire = visit.questionnaire(assessment_id)
    page = next((page for page in questionnaire.pages if page.number == number and questionnaire.is_editable), None)
    feedback, onward = page and questionnaire.feedback_on(page), visit.url("questions", questionnaire, number + 1)
    if not page or not feedback:
        return redirect(onward)
    items = {item.question.item: item for item in page.items}
    context = {"page": page, "feedback": feedback, "doubtful": [items[item] for item in feedback.doubtful]}
    return visit.render(
        "answering/check.html", 200, back=visit.url("questions", questionnaire, number), onward=onward, **context
    )


def _copy_from_previous_page(visit: Visit, questionnaire: Questionnaire, number: int) -> None:
    page = next((page for page in questionnaire.pages if page.number == number), None)
    if page and (source := questionnaire.source_for(page)):
        # The page that comes next shows whatever stood in the way.
        with suppress(Refusal):
            answers.copy_answers(visit.expert, questionnaire.assessment, source, page)


@by_personal_link
def save(visit: Visit, assessment_id: int) -> HttpResponse:
    if visit.request.method != "POST":
        return HttpResponseNotAllowed(["POST"])
    questionnaire = visit.questionnaire(assessment_id)
    edits = posted_edits(questionnaire.questions, visit.request.POST)
    if len(edits) != 1:
        return JsonResponse(
            {"outcome": "gone", "status": _("Not saved. This question is no longer asked.")}, status=410
        )
    item = _save(visit, questionnaire, edits[0])
    outcome = (
        "conflict" if item.revision != edits[0].revision and item.refusal else "refused" if item.refusal else "saved"
    )
    reply = {"outcome": outcome, "status": item.status, "tone": item.tone, "revision": item.revision}
    reply["summary"] = f"{item.question.subject}: “{item.in_full}”."
    reply["needs_attention"] = bool(item.reading.problem)
    return JsonResponse(reply, status=409 if item.refusal else 200)


def _save(visit: Visit, questionnaire: Questionnaire, edit: Edit) -> Item:
    refused = Item(edit.question, edit.entry, edit.comment, edit.revision)
    try:
        return Item.stored(edit.question, answers.save_answer(visit.expert, questionnaire.assessment, edit))
    except answers.StaleEdit as stale:
        there = Item.stored(edit.question, stale.stored)
        both = _("There it is “%(there)s”; here it is “%(here)s”.") % {
            "there": there.in_full,
            "here": refused.in_full,
        }
        # With the newer revision, sending it again is a decision to replace the other answer.
        return replace(refused, revision=there.revision, refusal=f"{stale} {both}")
    except Refusal as refusal:
        return replace(refused, refusal=str(refusal))


@by_personal_link
def review(visit: Visit, assessment_id: int) -> HttpResponse:
    questionnaire = visit.questionnaire(assessment_id)
    problem = ""
    if visit.request.method == "POST":
        try:
            if "change" in visit.request.POST:
                answers.start_revising(visit.expert, questionnaire.assessment)
            else:
                answers.submit_answers(visit.expert, questionnaire.assessment)
            return redirect(visit.url("review", questionnaire))
        except Refusal as refusal:
            problem = str(refusal)
    others = [one for one in visit.questionnaires() if one.is_editable and one.assessment != questionnaire.assessment]
    return visit.render("answering/review.html", questionnaire=questionnaire, problem=problem, others=others)
