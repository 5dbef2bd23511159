"""A mistyped address, and one that is entered twice. Mail is caught by a real SMTP server."""

import pytest
from playwright.sync_api import expect

from tests.browser.people import inspect, press
from tests.studies import study

FITTER = {"id": "E1", "name": "Fitter", "email": "fitter@example.org"}


@pytest.fixture
def server(new_server, mail_server):
    with new_server(**mail_server.environment) as running:
        yield running


def test_correcting_an_address_revokes_the_link_and_invites_the_right_person(analyst, device, mail_server):
    page = analyst.page
    analyst.upload(study("apj", [], experts=[FITTER | {"email": "fiter@example.org"}]))
    press(page, "Go to the questionnaire")
    analyst.open_questionnaire()
    press(page, "Invite 1 expert by mail")
    phone = device()
    wrong_link = mail_server.link_for("fiter@example.org")
    assert phone.goto(wrong_link).ok

    press(page, "Experts")
    press(page, "Edit E1 Fitter")
    expect(page.get_by_text("Their link has been mailed here.")).to_be_visible()
    page.get_by_label("Email address").fill("fitter@example.org")
    inspect(page, "edit-expert")
    press(page, "Save")
    expect(page.get_by_text("A new invitation is on its way to fitter@example.org.")).to_be_visible()

    assert phone.goto(wrong_link).status == 404
    assert phone.goto(mail_server.link_for("fitter@example.org")).ok
    assert len(mail_server.received) == 2


def test_an_address_that_is_entered_twice_is_asked_about_and_marked(analyst):
    page = analyst.page
    analyst.upload(study("apj", [], experts=[FITTER]))
    press(page, "Experts")
    page.get_by_label("Name", exact=True).fill("Night fitter")
    page.get_by_label("Email address").fill("FITTER@Example.org")
    press(page, "Add expert")
    expect(page.get_by_role("alert")).to_contain_text("already the address of E1 Fitter")
    inspect(page, "twin-asked")
    page.get_by_label("This is another person").check()
    press(page, "Add expert")
    expect(page.get_by_text("Same address as")).to_have_text(["Same address as E2", "Same address as E1"])

    press(page, "Import from a spreadsheet")
    page.get_by_label("Or paste cells").fill("name,email\nOperator,shift@example.org\nRelief,Shift@example.org")
    press(page, "Preview")
    expect(page.get_by_role("region", name="One thing needs your decision")).to_contain_text(
        "Shift@example.org is also the address of row 2"
    )
    expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    inspect(page, "twin-import")
    page.get_by_label("People who share a mailbox").check()
    press(page, "Continue")
    press(page, "Import")
    expect(page.get_by_text("Same address as")).to_have_text([f"Same address as E{number}" for number in (2, 1, 4, 3)])
    inspect(page, "twins")
