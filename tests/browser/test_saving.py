"""An answer is either saved, or shown as not saved and kept."""

import re
import signal
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.people import choose, expect_saved, inspect, press, question, review, submit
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


def test_the_warning_hides_neither_the_task_nor_the_way_on(first_page):
    phone, block = first_page(size={"width": 360, "height": 520})
    phone.route("**/save/", lambda route: route.abort())
    choose(block, "Low")
    warning = phone.get_by_role("alert")
    expect(warning).to_contain_text("not saved yet")
    phone.evaluate("scrollTo(0, document.body.scrollHeight)")
    expect(warning).to_be_in_viewport(ratio=1)
    for part in (phone.get_by_role("heading", level=1), phone.get_by_role("button", name="Review your answers")):
        expect(part).to_be_in_viewport(ratio=1)
        box = part.bounding_box()
        assert box["y"] + box["height"] <= warning.bounding_box()["y"]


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
    submit(phone, leaves_blanks=True)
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


def test_an_answer_that_can_no_longer_be_saved_is_shown_and_can_be_discarded(first_page):
    phone, block = first_page()
    phone.on("dialog", lambda dialog: dialog.accept())
    phone.route("**/save/", lambda route: route.abort())
    choose(block, "Low")
    other_phone, _ = first_page()
    choose(question(other_phone, "too little time"), "High")
    submit(other_phone, leaves_blanks=True)
    phone.reload()
    phone.unroute("**/save/")
    expect(phone.get_by_role("alert")).to_contain_text("“Low”. Not saved. You have submitted these answers")
    inspect(phone, "stranded")
    press(phone, "Discard it")
    expect(phone.get_by_role("alert")).to_be_hidden()


def test_a_slip_onto_cannot_judge_can_be_undone(first_page):
    _, block = first_page()
    choose(block, "Low", "I cannot judge this")
    expect_saved(block, "Cannot judge")
    block.get_by_label("I cannot judge this").uncheck()
    expect_saved(block, "Low")


def test_a_page_left_open_overnight_still_saves(server, first_page):
    phone, block = first_page()
    assert phone.context.cookies() == []
    phone.clock.set_system_time(datetime.now() + timedelta(days=400))
    server.stop()
    server.start()
    choose(block, "High")
    expect_saved(block, "High")


def test_a_double_click_on_submit_and_a_retried_request_count_once(analyst, first_page):
    phone, block = first_page()
    phone.route("**/save/", lambda route: (route.fetch(), route.abort()), times=1)
    choose(block, "High")
    expect_saved(block, "High")
    review(phone, leaves_blanks=True)
    phone.get_by_role("button", name="Submit my answers").dblclick()
    expect(phone.get_by_role("heading", name="Thank you")).to_be_visible()
    assert "Thank you" in phone.request.post(phone.url, form={"round": "1"}).text()
    press(analyst.page, "Overview")
    press(analyst.page, "Who changed what")
    press(analyst.page, "Show every edit and every saved answer")
    expect(analyst.page.get_by_text("E1 saved one of their answers")).to_have_count(1)
    expect(analyst.page.get_by_text("E1 submitted their answers")).to_have_count(1)


def test_when_the_round_closes_mid_answer_the_expert_is_told_and_the_answer_is_kept(analyst, first_page):
    _, block = first_page()
    press(analyst.page, "Close the questionnaire")
    expect(analyst.page.get_by_text("The questionnaire is closed")).to_be_visible()
    choose(block, "High")
    expect(block.get_by_role("status")).to_contain_text("has just been closed. Your answer is kept")
    analyst.open_questionnaire("Reopen round 1")
    expect(first_page()[1].get_by_label("High", exact=True)).to_be_checked()


def one_expert(analyst, device, method, **more):
    analyst.upload(study(method, [], experts=[{"id": "E1", "weight": 1}], **more))
    press(analyst.page, "Go to the questionnaire")
    phone = device()
    phone.goto(*analyst.open_questionnaire())
    return phone


def test_numbers_are_understood_however_they_are_typed(analyst, device):
    phone = one_expert(analyst, device, "heart", setup=heart_setup())
    press(phone, "Start")
    block = question(phone, "Too much information")
    for typed in ["0,4", "40%", "4e-1", "۰٫۴"]:
        block.get_by_role("textbox").first.fill("1,250")
        expect(block.get_by_role("status")).to_contain_text("could mean 1.250 or 1250")
        block.get_by_role("textbox").first.fill(typed)
        expect(block.get_by_role("status")).to_have_text("Saved: 0.4")
    inspect(phone, "number")


def test_a_questionnaire_can_be_completed_by_keyboard_alone(analyst, device):
    phone = one_expert(analyst, device, "z-heart", setup=heart_setup())

    def tab_to(selector, *keys):
        expect(phone.locator(selector).first).to_be_visible()
        phone.wait_for_load_state()
        for _ in range(20):
            phone.keyboard.press("Tab")
            if phone.locator(selector).and_(phone.locator(":focus")).count():
                return [phone.keyboard.press(key) for key in keys]
        raise AssertionError(f"the Tab key never reaches {selector}")

    tab_to("a:text('Start')", "Enter")
    tab_to("[name$=-term]", "Space", "ArrowDown")
    tab_to("[name$=-confidence]", "Space")
    tab_to(".tools summary", "Enter")
    tab_to("textarea", "O", "K")
    tab_to("button:text('Review your answers')", "Enter")
    tab_to("button:text('Submit my answers')", "Enter")
    expect(phone.get_by_role("heading", name="Thank you")).to_be_visible()
    expect(phone.get_by_role("listitem")).to_contain_text(re.compile(r"Low; very unsure\s+OK"))
