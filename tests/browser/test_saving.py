"""An answer is either saved, or shown as not saved and kept."""

import signal

import pytest
from playwright.sync_api import expect

from tests.browser.people import choose, expect_saved, inspect, press, question, submit
from tests.studies import heart_setup, study


@pytest.fixture
def first_page(analyst, device):
    """Opens the one expert's first page on a new phone."""
    analyst.upload(study("fuzzy-heart", [], experts=[{"id": "E1", "weight": 1}], setup=heart_setup(epcs=[8, 2])))
    press(analyst.page, "Go to the questionnaire")
    (link,) = analyst.open_questionnaire()

    def open_it(**options):
        phone = device(**options)
        phone.goto(link)
        phone.locator("main a.button").click()
        phone.wait_for_url("**/page/1/")
        return phone, question(phone, "Too much information")

    return open_it


def test_an_answer_waits_out_a_server_that_was_killed(server, first_page):
    phone, block = first_page()
    server.stop(signal.SIGKILL)
    choose(block, "High")
    expect(block.get_by_role("status")).to_contain_text("Not saved yet")
    press(phone, "Review your answers")
    inspect(phone, "not-saved")
    server.start()
    expect_saved(block, "High")
    expect(first_page()[1].get_by_label("High", exact=True)).to_be_checked()


def test_an_unsaved_answer_survives_a_reload(first_page):
    phone, block = first_page()
    phone.on("dialog", lambda dialog: dialog.accept())
    phone.route("**/save/", lambda route: route.abort())
    choose(block, "Low")
    expect(phone.get_by_role("alert")).to_contain_text("not saved yet")
    phone.reload()
    expect(block.get_by_label("Low", exact=True)).to_be_checked()
    phone.unroute("**/save/")
    expect_saved(block, "Low")
    expect(phone.get_by_role("alert")).to_be_hidden()


def test_two_devices_do_not_overwrite_each_other_in_silence(first_page):
    (_, here), (other_phone, there) = first_page(), first_page()
    choose(here, "Low")
    expect_saved(here, "Low")
    choose(there, "High")
    expect(there.get_by_role("status")).to_contain_text("There it is “Low”; here it is “High”")
    inspect(other_phone, "conflict")
    press(there, "Save this answer")
    expect_saved(there, "High")
    choose(here, "Medium")
    press(here, "Keep the saved answer")
    expect(here.get_by_label("High", exact=True)).to_be_checked()


def test_the_questionnaire_works_without_scripts(analyst, first_page):
    phone, block = first_page(java_script_enabled=False)
    choose(block, "Medium")
    submit(phone)
    expect(analyst.page.get_by_text("1 of 2 answered")).to_be_visible()


def test_a_save_whose_reply_was_lost_is_no_conflict_after_a_reload(first_page):
    phone, block = first_page()
    phone.on("dialog", lambda dialog: dialog.accept())
    phone.route("**/save/", lambda route: (route.fetch(), route.abort()))
    choose(block, "Low")
    expect(block.get_by_role("status")).to_contain_text("Not saved yet")
    phone.reload()
    choose(block, "High")
    phone.unroute_all(behavior="wait")
    expect_saved(block, "High")


def test_an_answer_that_can_no_longer_be_saved_is_shown_and_can_be_discarded(analyst, first_page):
    phone, block = first_page()
    phone.on("dialog", lambda dialog: dialog.accept())
    phone.route("**/save/", lambda route: route.abort())
    choose(block, "Low")
    press(analyst.page, "Close the questionnaire")
    expect(analyst.page.get_by_text("The questionnaire is closed")).to_be_visible()
    phone.reload()
    phone.unroute("**/save/")
    expect(phone.get_by_role("alert")).to_contain_text("“Low”. Not saved. This questionnaire has been closed")
    inspect(phone, "stranded")
    press(phone, "Discard it")
    expect(phone.get_by_role("alert")).to_be_hidden()


def test_a_slip_onto_cannot_judge_can_be_undone(first_page):
    _, block = first_page()
    choose(block, "Low", "I cannot judge this")
    expect_saved(block, "Cannot judge")
    block.get_by_label("I cannot judge this").uncheck()
    expect_saved(block, "Low")
