"""A run's files, for the browser and the API."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.views import APIView

from elicitation.access import own_run
from elicitation.models import Run
from elicitation.refusal import Refusal
from reports.exports import EXPORTS, Choices
from reports.open_psa import NothingToExportError
from reports.stored_runs import report_of, run_download


def download_export(request: HttpRequest, run_id: UUID, kind: str) -> HttpResponse:
    run = own_run(request, run_id)
    try:
        return _export(request, run, kind)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect(run)


def download_snapshot(request: HttpRequest, run_id: UUID) -> HttpResponse:
    run = own_run(request, run_id)
    return run_download(run, run.snapshot.encode(), "application/json", "-input.json")


class _WhateverIsAccepted(DefaultContentNegotiation):
    """The address names the format, and errors are JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class ExportApi(APIView):
    content_negotiation_class = _WhateverIsAccepted

    def get(self, request: Request, run_id: UUID, kind: str) -> HttpResponse:
        run = own_run(request, run_id)
        if run.status != Run.Status.DONE:
            raise Refusal(_("This run has no results: its status is %(status)s.") % {"status": run.status})
        return _export(request, run, kind)


def _export(request: HttpRequest, run: Run, kind: str) -> HttpResponse:
    brief, comma = (request.GET.get(name) not in (None, "0", "false") for name in ("brief", "decimal-comma"))
    export = EXPORTS[kind]
    try:
        content = export.write(report_of(run), Choices(brief, comma))
    except NothingToExportError as error:
        raise Refusal(str(error)) from None
    return run_download(run, content, export.content_type, export.ending)
