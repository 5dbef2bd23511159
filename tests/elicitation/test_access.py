"""Every route, tried by people who should not get in."""

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from elicitation.links import link_secret
from elicitation.models import AuditEntry
from elicitation.services.accounts import issue_api_token
from tests.elicitation.cast import Respondent, finished_run, open_assessment

PUBLIC = {"health", "sign-in", "first-account"}
ANY_ANALYST = {"studies", "sign-out", "new-study", "upload-study", "open-example", "api-import"}


def routes(patterns=None, above=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        parameters = (*above, *pattern.pattern.converters)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, parameters)
        else:
            yield pattern.name, parameters


ROUTES = dict(routes())
BY_LINK = {name for name, parameters in ROUTES.items() if "secret" in parameters} - PUBLIC
OWNED = {name for name, parameters in ROUTES.items() if {"study_id", "run_id"} & set(parameters)}


@pytest.fixture
def expert(owner):
    respondent = Respondent(open_assessment(owner))
    respondent.save("T2", "2", term="H", confidence="H", comment="Planted remark")
    respondent.submit()
    return respondent


@pytest.fixture
def url(owner, expert):
    study = expert.assessment.study
    known = {
        "study_id": study.pk,
        "assessment_id": expert.assessment.pk,
        "task_id": study.tasks.first().pk,
        "expert_id": expert.expert.pk,
        "run_id": finished_run(owner, study).pk,
        "secret": link_secret(expert.expert),
        "key": "site_epcs",
        "name": "power-line",
        "number": 1,
        "place": 1,
        "index": 1,
    }
    return lambda name, **other: reverse(name, kwargs={key: (known | other)[key] for key in ROUTES[name]})


def client_of(user):
    client = Client(headers={"Authorization": f"Token {issue_api_token(user.email)}"})
    client.force_login(user)
    return client


def statuses(client, url):
    return {client.get(url).status_code, client.post(url).status_code} - {405}


def test_every_route_has_a_rule():
    assert set(ROUTES) == PUBLIC | ANY_ANALYST | BY_LINK | OWNED


def test_another_analyst_finds_nothing(outsider, url):
    client, changes = client_of(outsider), AuditEntry.objects.count()
    assert {name: statuses(client, url(name)) for name in OWNED} == {name: {404} for name in OWNED}
    assert AuditEntry.objects.count() == changes
    assert b"pump seal" not in client.get(url("studies")).content


def test_the_owner_finds_those_same_addresses(owner, url):
    client = client_of(owner)
    # These address a record, a chart, a picture, a network or a tree, which a Z-HEART study does not have.
    not_found = {name for name in OWNED if client.get(url(name)).status_code not in (200, 405)}
    assert all(
        name in {"remove-record", "setup-page", "run-chart", "run-picture", "run-network", "run-xdsl"}
        or "/tree" in url(name)
        for name in not_found
    )


def test_a_visitor_is_sent_to_sign_in(client, url):
    for name in OWNED | ANY_ANALYST:
        reply = client.post(url(name))
        assert reply.status_code == 401 if name.startswith("api-") else reply.url.startswith("/sign-in/"), name


def test_a_link_that_is_off_by_one_character_opens_nothing(client, url, expert):
    secret = link_secret(expert.expert)
    forged = secret[:-1] + ("0" if secret[-1] != "0" else "1")
    for name in BY_LINK:
        assert statuses(client, url(name, secret=forged)) == {404}, name
        assert statuses(client, url(name, secret=expert.expert.link_id)) == {404}, name


def test_a_link_opens_no_other_study(owner, client, url):
    stranger = link_secret(Respondent(open_assessment(owner)).expert)
    for name in BY_LINK - {"welcome"}:
        assert statuses(client, url(name, secret=stranger)) == {404}, name


def test_an_expert_sees_no_colleagues_answers(client, url, expert):
    assert b"Planted remark" in client.get(url("review")).content
    colleague = link_secret(Respondent(expert.assessment, "E2").expert)
    for name in BY_LINK:
        page = client.get(url(name, secret=colleague, number=2), follow=True).content
        assert b"Planted remark" not in page
        assert b" checked" not in page
