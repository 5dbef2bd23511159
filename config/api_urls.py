"""Gathers the routes under /api/v1/, which their modules declare."""

from importlib import import_module

from django.contrib.auth.decorators import login_not_required
from django.urls import path, re_path
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView

from elicitation.api import problems, routing, schemas

for _name in ("studies", "tasks", "experts", "assessments", "rounds", "answers", "spreadsheets", "runs", "team"):
    import_module(f"elicitation.api.{_name}")
import_module("reports.api")

urlpatterns = [
    *routing.url_patterns(),
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("docs/", schemas.browse, name="api-docs"),
    re_path("", login_not_required(csrf_exempt(problems.no_such_route)), name="api-unknown"),
]
