"""Every route, tried by everyone. A route with no rule here fails."""

import re
from unittest.mock import patch

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse
from django.utils.http import urlsafe_base64_encode

from elicitation.links import invitation_link, link_secret
from elicitation.models import Answer, AuditEntry, User
from elicitation.services import rounds, studies, team
from elicitation.services.accounts import first_account_secret, issue_api_token
from methods.fields import stable_key
from tests.elicitation.cast import Respondent, finished_run, open_assessment, stored_study
from tests.studies import case, heart_setup, study

EVERYONE = {"owner", "analyst", "reviewer", "outsider", "other expert", "visitor"}
SIGNED_IN, TEAM = {"owner", "analyst", "reviewer", "outsider"}, {"owner", "analyst", "reviewer"}
EDITORS, OWNER, REVIEWER = {"owner", "analyst"}, {"owner"}, {"reviewer"}
# Who gets in by GET, and who by POST. None: the route does not take that method.
_RULES = [
    (EVERYONE, EVERYONE, "health api-docs sign-in first-account forgotten-password new-password join"),
    (SIGNED_IN, SIGNED_IN, "studies new-study upload-study change-password tokens"),
    (None, SIGNED_IN, "sign-out open-example"),
    (TEAM, TEAM, "duplicate-study run run-pdf run-csv run-input run-method run-working run-ranking run-chart"),
    (TEAM, TEAM, "run-picture run-network run-xdsl run-xlsx run-answers-csv run-open-psa run-changes run-insights"),
    (TEAM, TEAM, "run-insight-chart"),
    (TEAM, EDITORS, "template-tasks template-experts template-answers"),
    (EDITORS, EDITORS, "import-tasks import-experts import-answers check-tasks check-experts check-answers workbook"),
    (TEAM, EDITORS, "study download-study history tasks experts assessments assessment options responses preview runs"),
    (TEAM, EDITORS, "measures agreement tree tree-picture restore-tree add-node remove-node"),
    (TEAM, EDITORS, "node-rules node-sets node-inputs node-upload node-download"),
    (EDITORS, EDITORS, "edit-study roll-up edit-task delete-task edit-expert remove-expert erase-expert delete-run"),
    (EDITORS, EDITORS, "new-assessment delete-assessment set-up-task edit-record remove-record setup-page"),
    (EDITORS, EDITORS, "replace-link deadline new-round edit-measure remove-measure"),
    (None, EDITORS, "start-run cancel-run move-task set-naming leave-out-task apply-template"),
    (None, EDITORS, "switch-questionnaire send-mail hide-comment"),
    (TEAM, OWNER, "team"),
    (OWNER, OWNER, "delete-study edit-member remove-member"),
    (None, OWNER, "archive-study withdraw-invitation"),
    (REVIEWER, REVIEWER, "sign-off"),
]
RULES = {name: {"get": get, "post": post} for get, post, names in _RULES for name in names.split()}
BY_PERSONAL_LINK = {"welcome", "profile", "questions", "check", "save-answer", "decline", "review"}


def routes(patterns=None, above=()):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        parameters = (*above, *pattern.pattern.converters)
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, parameters)
        else:
            yield pattern.name, parameters


ROUTES = dict(routes())


def client_of(user):
    client = Client(headers={"Authorization": f"Token {issue_api_token(user.email)}"})
    client.force_login(user)
    return client


class World:
    """A study with something behind every address: a tree, a network, a comment, an invitation and a run."""

    def __init__(self, owner, outsider):
        source = study(
            "hfs-heart", [("E1", "T1", "2", "H", {"comment": "Planted remark"})], setup=heart_setup(epcs=[2])
        )
        source["assessments"][0]["measures"] = [{"id": "F1", "name": "More time", "item": "2", "improvement": 0.5}]
        grid = case("fahp-bn")
        source["assessments"].append(grid["assessments"][0])
        source["experts"] += grid["experts"]
        self.study = stored_study(owner, source)
        self.trees, self.network = self.study.assessments.all()
        rounds.open_questionnaire(owner, self.trees)
        self.expert = Respondent(self.trees).expert
        self.users = {"owner": owner, "outsider": outsider}
        for role in ("analyst", "reviewer"):
            self.users[role] = User.objects.create(email=f"{role}@example.org")
            member = self.study.memberships.create(user=self.users[role], role=role)
        invitation = team.invite_member(owner, self.study, "analyst", "", "")
        self.stranger = Respondent(open_assessment(outsider))
        self.known = {
            "study_id": self.study.pk,
            "assessment_id": self.trees.pk,
            "task_id": self.study.tasks.get().pk,
            "expert_id": self.expert.pk,
            "run_id": finished_run(owner, self.study, uncertainty=True).pk,
            "upload_id": self.study.uploads.create(user=owner, content=b"name\nFitter").pk,
            "member_id": member.pk,
            "invitation_id": invitation.pk,
            "answer_id": Answer.objects.get(comment="Planted remark").pk,
            "secret": link_secret(self.expert),
            "code": invitation_link("", invitation).split("/")[-2],
            "uidb64": urlsafe_base64_encode(str(outsider.pk).encode()),
            "token": default_token_generator.make_token(outsider),
            "name": "power-plant",
            **dict.fromkeys(["number", "place", "index"], 1),
        }

    def url(self, name, /, **other):
        special = {
            "first-account": {"secret": first_account_secret()},
            **dict.fromkeys(["run-network", "run-xdsl"], {"number": 2}),  # noqa: RUF024
            **{route: {"assessment_id": self.network.pk, "key": key} for route, key in KEYS.items()},
        }
        values = self.known | special.get(name, {}) | other
        query = {"tree": "T1", "node": "N1", "id": "F1"}
        return reverse(name, kwargs={key: values[key] for key in ROUTES[name]}, query=query)

    def client(self, who):
        client = client_of(self.users[who]) if who in self.users else Client()
        if who == "other expert":
            client.get(self.stranger.link)
        return client


KEYS = {
    "edit-record": "factors",
    "remove-record": "factors",
    "setup-page": stable_key("table", "F1"),
    "apply-template": "smart-grid",
}


@pytest.fixture
def world(owner, outsider):
    # Who gets a PDF is the question here, and setting dozens would take minutes.
    with patch("reports.exports.results_pdf", return_value=b"%PDF"):
        yield World(owner, outsider)


def outcome(reply):
    is_sent_to_sign_in = reply.status_code == 401 or (reply.status_code == 302 and "/sign-in/?next=" in reply.url)
    return (
        "sign in"
        if is_sent_to_sign_in
        else {403: "forbidden", 404: "not found", 405: "no such method"}.get(reply.status_code, "in")
    )


def test_every_route_has_a_rule():
    """The API's routes have theirs in test_api_access."""
    assert {name for name in ROUTES if name[:4] != "api-"} == RULES.keys() - {"api-docs"} | BY_PERSONAL_LINK | {
        "revoke-token"
    }


def test_nobody_revokes_another_persons_token(world):
    client = world.client("owner")
    address = reverse("revoke-token", args=[world.users["owner"].api_tokens.get().pk])
    assert [outcome(one.post(address)) for one in (world.client("analyst"), client)] == ["not found", "in"]


@pytest.mark.parametrize("who", sorted(EVERYONE))
def test_everyone_gets_in_where_the_rules_say_and_nowhere_else(world, who):
    refusal = "forbidden" if who in TEAM else "not found" if who in SIGNED_IN else "sign in"
    found, expected = {}, {}
    for name, rule in RULES.items():
        for method, allowed in rule.items():
            with transaction.atomic():
                changes = AuditEntry.objects.count()
                found[name, method] = outcome(getattr(world.client(who), method)(world.url(name)))
                assert (found[name, method], method) == ("in", "post") or AuditEntry.objects.count() == changes, name
                transaction.set_rollback(True)
            turned_away = "no such method" if who in SIGNED_IN else "sign in"
            expected[name, method] = turned_away if allowed is None else "in" if who in allowed else refusal
    # Signing out is open to anyone, to no effect.
    assert {key: one for key, one in found.items() if one != expected[key] and key[0] != "sign-out"} == {}


@pytest.mark.parametrize("who", sorted(EVERYONE))
def test_an_experts_pages_open_by_their_own_link_alone(world, who):
    client, secret = world.client(who), link_secret(world.expert)
    wrong = [secret[:-1] + ("0" if secret[-1] != "0" else "1"), world.expert.link_id]
    wrong += [
        link_secret(world.expert, user) for role, user in world.users.items() if role != who or who not in EDITORS
    ]
    for name in BY_PERSONAL_LINK:
        assert outcome(client.post(world.url(name))) == "in", name
        for other in wrong + [link_secret(world.stranger.expert)] * (name != "welcome"):
            assert {outcome(client.get(url := world.url(name, secret=other))), outcome(client.post(url))} <= {
                "not found",
                "no such method",
            }
            assert outcome(client.post(url)) == "not found", name


def test_an_archived_study_is_read_only(world):
    studies.archive_study(world.users["owner"], world.study, True)
    client = world.client("analyst")
    for name, rule in RULES.items():
        if rule["post"] == EDITORS:
            assert outcome(client.post(world.url(name))) == ("in" if name == "erase-expert" else "forbidden"), name


def test_a_reviewer_is_shown_no_link_and_nothing_that_is_forbidden(world):
    client = world.client("reviewer")
    for name, rule in RULES.items():
        page = client.get(world.url(name)) if rule["get"] == TEAM else None
        if page and page["Content-Type"].startswith("text/html"):
            assert "/answer/" not in page.text, name
            assert "/join/" not in page.text, name
            for address in set(re.findall(r'<a [^>]*href="(/[^"#]*)', page.text)) - set(
                re.findall(r'"([^"]*\.pdf[^"]*)"', page.text)
            ):
                assert client.get(address.replace("&amp;", "&")).status_code == 200, (name, address)


def test_an_expert_sees_no_colleagues_answers(client, world):
    assert "Planted remark" in client.get(world.url("review")).text
    colleague = link_secret(Respondent(world.trees, "E2").expert)
    for name in BY_PERSONAL_LINK:
        page = client.get(world.url(name, secret=colleague), follow=True).text
        assert "Planted remark" not in page
        assert " checked" not in page


def test_another_persons_study_is_not_listed(world):
    assert [one.pk for one in world.client("outsider").get("/").context["studies"]] == [
        world.stranger.assessment.study_id
    ]
