from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from elicitation.access import analyst, own_studies, own_study
from elicitation.forms.studies import StudyForm, UploadForm
from elicitation.next_step import next_step
from elicitation.services import runs, studies
from elicitation.study_file import StudyContent
from elicitation.turnout import count_turnout
from elicitation.views.pages import confirm_page, flashing_refusals, form_page, json_download, posted
from methods import limits, read_study
from methods.examples import EXAMPLES, load_example


def study_list(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/list.html", {"studies": own_studies(request), "examples": EXAMPLES.items()})


def new_study(request: HttpRequest) -> HttpResponse:
    form = StudyForm(posted(request))
    if form.is_valid():
        return redirect("tasks", studies.create_study(analyst(request), **form.cleaned_data).pk)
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
    study = own_study(request, study_id)
    content = StudyContent(study)
    turnouts = [count_turnout(assessment, content) for assessment in study.assessments.all()]
    context = {
        "study": study,
        "tab": "overview",
        "content": content,
        "turnouts": turnouts,
        "step": next_step(content, turnouts),
        "has_drafts": any(turnout.drafting for turnout in turnouts),
        "latest": study.runs.first(),
    }
    return render(request, "studies/overview.html", context)


def edit_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id)
    form = StudyForm(posted(request), initial={"title": study.title, "description": study.description})
    if form.is_valid():
        studies.describe_study(analyst(request), study, **form.cleaned_data)
        return redirect(study)
    return form_page(request, _("Title and description"), form, _("Save"), study=study, back=study.get_absolute_url())


def delete_study(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id)
    if request.method == "POST":
        studies.delete_study(study)
        messages.success(request, _("“%(title)s” is deleted.") % {"title": study.title})
        return redirect("studies")
    consequence = _(
        "All its tasks, answers and runs go with it, for good. To keep a copy, download the study file first."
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
    study = own_study(request, study_id)
    return json_download(studies.export_study(study), study.title, ".json")


@require_POST
def start_run(request: HttpRequest, study_id: UUID) -> HttpResponse:
    study = own_study(request, study_id)
    with flashing_refusals(request):
        return redirect(runs.start_run(analyst(request), study, interim="interim" in request.POST))
    return redirect(study)
