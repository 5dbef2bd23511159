from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.forms import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.access.roles import Need, analyst, own_studies, own_study
from elicitation.forms.studies import DuplicateForm, EditStudyForm, StudyForm, UploadForm
from elicitation.models import Run
from elicitation.selectors.next_step import next_step
from elicitation.selectors.participation import count_participation
from elicitation.selectors.review import review_record, runs_in_review
from elicitation.selectors.run_totals import assessment_names, totals_of
from elicitation.selectors.study_file import StudyContent
from elicitation.services import studies
from elicitation.views.pages import confirm_page, flashing_refusals, form_page, json_download, posted
from methods import limits, read_study
from methods.examples import EXAMPLES, load_example
from methods.schema import without_control_characters


def study_list(request: HttpRequest) -> HttpResponse:
    query = without_control_characters(request.GET.get("q", "")).strip()
    mine = list(own_studies(request))
    # Not left to the database: SQLite ignores letter case for English only.
    words = query.casefold().split()
    found = [study for study in mine if all(word in f"{study.title} {study.description}".casefold() for word in words)]
    context = {
        "has_any": bool(mine),
        "query": query,
        "studies": [study for study in found if not study.is_archived],
        "archived": [study for study in found if study.is_archived],
        "in_review": runs_in_review(found),
        "examples": EXAMPLES.items(),
    }
    return render(request, "studies/list.html", context)


def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(posted(request))
    if form.is_valid():
        user = analyst(request)
        study = studies.create_study(user, **form.cleaned_data, **studies.starting_settings(user))
        return redirect("worksheet", study.pk)
    return form_page(request, _("New study"), form, _("Create study"), back=reverse("studies"))


@require_POST
def open_example(request: HttpRequest, name: str) -> HttpResponse:
    if name not in EXAMPLES:
        raise Http404
    return redirect(studies.import_study(analyst(request), load_example(name)))


def upload_study(request: HttpRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        with form.showing_refusals("file"):
            source = read_study(form.cleaned_data["file"].read(limits.FILE_BYTES + 1))
            return redirect(studies.import_study(analyst(request), source))
    return form_page(request, _("Upload a study file"), form, _("Upload"), back=reverse("studies"))


def overview(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id, Need.VIEW)
    content = StudyContent(study)
    participations = [count_participation(assessment, content) for assessment in study.assessments.all()]
    context = {
        "study": study,
        "tab": "overview",
        "content": content,
        "participations": participations,
        "step": next_step(content, participations),
        "has_drafts": any(participation.drafting for participation in participations),
        "awaits_drafts": any(participation.drafting and participation.awaited for participation in participations),
        "latest": study.runs.first(),
    }
    if result := study.runs.filter(status=Run.Status.DONE).first():
        context |= {"result": result, "totals": totals_of(result, assessment_names(study))}
        context["review"] = review_record(result)
    if waiting := runs_in_review([study]).get(study.pk):
        context["in_review"] = study.runs.get(pk=waiting)
    return render(request, "studies/overview.html", context)


def edit_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id)
    form = EditStudyForm(posted(request), initial=model_to_dict(study))
    if form.is_valid():
        user = analyst(request)
        values = form.cleaned_data
        with transaction.atomic():
            studies.describe_study(user, study, values["title"], values["description"])
            studies.set_language(user, study, values["language"])
            studies.set_contact(user, study, values["contact_name"], values["contact_email"])
        return redirect(study)
    return form_page(
        request, _("Title, language and contact"), form, _("Save"), study=study, back=study.get_absolute_url()
    )


def delete_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id, Need.MANAGE)
    if request.method == "POST":
        with flashing_refusals(request):
            studies.delete_study(study)
            messages.success(request, _("“%(title)s” is deleted.") % {"title": study.title})
            return redirect("studies")
        return redirect(study)
    consequence = _(
        "All its tasks, answers and runs go with it, for good. The study file, which you can download first, keeps "
        "the setup and the submitted answers to its present questions, but no runs."
    )
    return confirm_page(
        request,
        _("Delete this study?"),
        consequence,
        _("Delete study"),
        study=study,
        back=study.get_absolute_url(),
    )


def download_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id, Need.VIEW)
    return json_download(studies.export_study(study), study.title, ".json")


def duplicate_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id, Need.MEMBER)
    form = DuplicateForm(posted(request), initial={"title": study.title})
    if form.is_valid():
        with form.showing_refusals():
            return redirect(studies.duplicate_study(analyst(request), study, **form.cleaned_data))
    explanation = _(
        "The new study has the same tasks and setup, with your own judgments and reasons. "
        "It has no expert’s answers, no runs and no team."
    )
    context = {"study": study, "tab": "overview", "back": study.get_absolute_url(), "explanation": explanation}
    return form_page(request, _("Use as a template"), form, _("Create study"), **context)


@require_POST
def archive_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id, Need.MANAGE)
    studies.archive_study(analyst(request), study, "restore" not in request.POST)
    return redirect(study)
