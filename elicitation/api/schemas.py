"""What describes the API and the study file. It needs no token."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from rest_framework.request import Request

from elicitation.api.routing import route
from methods import study_schema


@route("GET study-schema.json", reply="application/json", is_public=True)
def show_study_schema(request: Request) -> Any:
    """The JSON Schema of the study file."""
    return study_schema()


@login_not_required
def browse(request: HttpRequest) -> HttpResponse:
    return render(request, "api.html")
