import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from elicitation.models import ApiToken, Run, Study
from elicitation.services import jobs
from elicitation.services.accounts import issue_api_token
from methods import compute, parse_study
from tests.studies import CASES, assert_same_results, case, study

NAMED = study(
    "apj",
    [("E1", "T1", "hep", 0.1, {"comment": "Sure"}), ("E1", "T1", "hep", None, {"round": 3})],
    experts=[{"id": "E1", "name": "Fitter", "email": "fitter@example.org", "weight": 2, "service_years": 0}],
    description="Two\nlines",
    logic="parallel",
)
SOURCES = {path.stem: case(path.stem) for path in CASES.iterdir() if path.stem != "expected"} | {"named": NAMED}


@pytest.fixture
def api(owner):
    return Client(headers={"Authorization": f"Token {issue_api_token(owner.email)}"}, enforce_csrf_checks=True)


def upload(api, source):
    return api.post("/api/v1/studies/import/", source, content_type="application/json")


@pytest.mark.parametrize("name", sorted(SOURCES))
def test_a_study_comes_out_as_it_went_in_and_runs_to_the_same_results(api, name):
    created = upload(api, SOURCES[name])
    assert created.status_code == 201
    exported = api.get(f"/api/v1/studies/{created.json()['id']}/export/").json()
    assert parse_study(exported) == parse_study(SOURCES[name])

    queued = api.post(f"/api/v1/studies/{created.json()['id']}/runs/")
    assert queued.status_code == 202
    address = f"/api/v1/runs/{queued.json()['id']}/"
    assert api.get(address).json().items() >= {"status": "queued", "results": None}.items()
    jobs.execute_run(queued.json()["id"])
    # pyAgrum's order of operations, and with it the last digits, can differ from call to call.
    assert_same_results(api.get(address).json()["results"], compute(SOURCES[name]), rel=1e-9 * (name == "fahp-bn"))


def test_bad_input_is_a_400_that_names_the_place(api):
    refused = upload(api, study("apj", [("E1", "T1", "hep", 0)]))
    assert (refused.status_code, refused.json()["errors"][0]["path"]) == (400, "assessments[0].answers[0].value")
    assert "line 1, column 2" in upload(api, "{oops").json()["detail"]
    assert not Study.objects.exists()


def test_a_study_with_no_assessment_cannot_run(api):
    created = upload(api, NAMED | {"assessments": []}).json()
    assert api.post(f"/api/v1/studies/{created['id']}/runs/").status_code == 400


def test_tokens_are_stored_hashed_and_a_wrong_one_is_refused(owner, client):
    assert issue_api_token("OWNER@example.org") not in str(list(ApiToken.objects.values()))
    stored = owner.api_tokens.get().sha256
    assert client.post("/api/v1/studies/import/", headers={"Authorization": f"Token {stored}"}).status_code == 401


def test_study_files_upload_and_download_in_the_browser(signed_in):
    def send(content):
        return signed_in.post(reverse("upload-study"), {"file": SimpleUploadedFile("study.json", content)})

    assert "titel: unknown key" in send(json.dumps(NAMED | {"titel": 1}).encode()).text
    downloaded = signed_in.get(send(json.dumps(NAMED).encode("utf-16")).url + "download/")
    assert parse_study(json.loads(downloaded.content)) == parse_study(NAMED)


@pytest.mark.parametrize(
    ("body", "status"),
    [('{"interim": true}', 202), ("", 202), ('{"intrim": true}', 400), ("[" * 100_000, 400)],
    ids=lambda value: str(value)[:20],
)
def test_the_body_of_a_run_request(api, body, status):
    address = f"/api/v1/studies/{upload(api, NAMED).json()['id']}/runs/"
    assert api.post(address, body, content_type="application/json").status_code == status
    assert Run.objects.filter(interim=True).exists() == ("interim" in body)
