"""A company turns on single sign-on, then turns passwords off, with a real provider. The people are made up."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import DESK, Analyst, inspect, press
from tests.identity_provider import Provider
from tests.processes import hepanel
from tests.studies import study


@pytest.fixture
def provider():
    with Provider() as running:
        for name in ("analyst", "reviewer", "stranger"):
            running.add_person(name, email=f"{name}@example.org", email_verified=True)
        yield running


@pytest.fixture
def desk(device, provider):
    def open_page():
        page = device(DESK)
        # The provider's page asks a public host for its style sheet.
        page.route(lambda address: not address.startswith("http://127.0.0.1:"), lambda route: route.abort())
        return page

    return open_page


def sign_on(page, subject, button="Continue with single sign-on"):
    if button:
        press(page, button)
    page.get_by_placeholder("sub").fill(subject)
    press(page, "Authorize")


def heading(page, name):
    expect(page.get_by_role("heading", name=name, level=1)).to_be_visible()


def test_a_site_moves_from_passwords_to_single_sign_on(new_server, provider, desk):
    with new_server(**provider.environment) as server:
        page, other_computer = desk(), desk()
        analyst = Analyst(page, server)
        Analyst(other_computer, server)
        press(page, "Your account")
        inspect(page, "account")
        sign_on(page, "analyst", "Connect it")
        expect(page.get_by_text("Verified", exact=True)).to_be_visible()
        press(page, "Your studies")
        analyst.upload(study("apj", []))
        overview = page.url
        press(page, "Go to the questionnaire")
        link = analyst.open_questionnaire()[0]
        visitor = desk()
        visitor.goto(server.address)
        inspect(visitor, "sign-in-both-ways")

        server.stop()
        server.extra["HEPANEL_PASSWORDS"] = "off"
        server.start()
        page.goto(overview)
        expect(page.get_by_role("button", name="Sign out")).to_be_visible()
        other_computer.goto(overview)
        heading(other_computer, "Sign in")
        expect(other_computer.get_by_label("Password")).to_have_count(0)
        sign_on(other_computer, "analyst")
        expect(other_computer).to_have_url(overview)
        visitor.goto(link)
        expect(
            visitor.get_by_role("link", name="Start").or_(visitor.get_by_role("button", name="Start"))
        ).to_be_visible()


def test_a_site_with_no_passwords_from_its_first_account_to_a_leaver(new_server, provider, desk):
    with new_server(HEPANEL_PASSWORDS="off", **provider.environment) as server:
        page, colleague = desk(), desk()
        page.goto(server.first_account_link)
        inspect(page, "first-account-by-sign-on")
        sign_on(page, "analyst")
        page.get_by_role("button", name="power plant").click()
        team_page = page.url + "team/"
        page.goto(team_page)
        page.get_by_label("Owner").check()
        press(page, "Invite")

        colleague.goto(server.address)
        sign_on(colleague, "stranger")
        expect(colleague.get_by_text("stranger@example.org has no account here")).to_be_visible()
        inspect(colleague, "sign-on-refused")
        colleague.goto(page.get_by_label("Invitation link").input_value())
        inspect(colleague, "join-by-sign-on")
        sign_on(colleague, "reviewer")
        press(colleague, "Your studies")
        colleague.get_by_role("button", name="power line").click()

        press(page, "Your studies")
        press(page, "Administration")
        press(page, "Change reviewer@example.org")
        page.get_by_label("Disabled").check()
        inspect(page, "edit-account")
        press(page, "Save")
        inspect(page, "administration")
        colleague.reload()
        sign_on(colleague, "reviewer")
        expect(colleague.get_by_text("is disabled")).to_be_visible()
        page.get_by_role("link", name="Give it an owner").click()
        page.get_by_label("New owner").select_option(label="analyst@example.org")
        inspect(page, "appoint-owner")
        press(page, "Make owner")
        expect(page.get_by_text("analyst@example.org now owns")).to_be_visible()
        page.goto(team_page)
        inspect(page, "team-after-a-leaver")
        press(page, "Replace the experts’ links")
        press(page, "Replace all links")
        expect(page.get_by_text("Every expert has a new link")).to_be_visible()

        provider.add_person("renewed", email="analyst@example.org")
        printed = hepanel(
            server.folder, "sign-on-link", "analyst@example.org", **server.extra, HEPANEL_PUBLIC_URL=server.address
        )
        colleague.goto(printed.stdout.decode().splitlines()[-1])
        sign_on(colleague, "renewed", button=None)
        expect(colleague.get_by_text("Signed in as analyst@example.org")).to_be_visible()
