"""The routes under /api/v1/."""

import json
from typing import Annotated, Any
from uuid import UUID

from pydantic import Field
from rest_framework import status
from rest_framework.decorators import api_view
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import exception_handler

from elicitation.access import Need, analyst, own_run, own_study
from elicitation.models import Run
from elicitation.refusal import Refusal
from elicitation.services import runs, studies
from methods import StudyError, limits, read_study
from methods.reading import decode_json
from methods.schema import Model, Whole, validate


class RunRequest(Model):
    interim: bool = False
    uncertainty: bool = False
    seed: Annotated[Whole, Field(ge=0, le=limits.SEED)] = 0


def explain_refusal(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, StudyError):
        faults = [{"path": fault.place, "message": fault.message} for fault in error.faults]
        return Response({"detail": str(error), "errors": faults}, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, Refusal):
        return Response({"detail": str(error)}, status.HTTP_400_BAD_REQUEST)
    return exception_handler(error, context)


@api_view(["POST"])
def import_study(request: Request) -> Response:
    # Read as bytes, so that a study passes the same checks here as on every other way in.
    source = read_study(request.read(limits.FILE_BYTES + 1))
    return Response({"id": studies.import_study(analyst(request), source).pk}, status.HTTP_201_CREATED)


@api_view(["GET"])
def export_study(request: Request, study_id: UUID) -> Response:
    return Response(studies.export_study(own_study(request, study_id, Need.VIEW)))


@api_view(["POST"])
def start_run(request: Request, study_id: UUID) -> Response:
    study = own_study(request, study_id)
    if request.content_type.startswith("multipart/"):  # What some clients send when they have nothing to say.
        asked = validate(RunRequest, dict(request.data))
    else:
        asked = validate(RunRequest, decode_json(request.read(1000) or b"{}"))
    run = runs.start_run(analyst(request), study, **asked.model_dump())
    return Response({"id": run.pk}, status.HTTP_202_ACCEPTED)


@api_view(["GET"])
def show_run(request: Request, run_id: UUID) -> Response:
    run = own_run(request, run_id)
    return Response(
        {
            "id": run.pk,
            "status": run.status,
            "stage": run.stage,
            "error": run.error or None,
            "interim": run.interim,
            "notices": run.notices,
            "sha256": run.sha256,
            "results": json.loads(run.results) if run.status == Run.Status.DONE else None,
        }
    )
