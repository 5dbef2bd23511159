"""SPAR-H and the classical model, each from the picker to the PDF."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.panel import TOUCH_PHONE, press_after_a_pause
from tests.browser.people import choose, download, expect_saved, inspect, press, question, submit
from tests.browser.worksheet import Worksheet
from tests.reports.documents import pdf_text, shows
from tests.studies import study

EXPERTS = [{"id": "E1", "weight": 1}, {"id": "E2", "weight": 1}]


@pytest.fixture
def analyst(analyst):
    tasks = [{"id": "T1", "name": "Start the standby pump"}]
    analyst.upload(study("apj", [], tasks=tasks, experts=EXPERTS, assessments=[]))
    press(analyst.page, "Choose a method")
    return analyst


def take_recommendation(page, aim, name):
    page.get_by_label(aim).check()
    page.get_by_role("radio", name="Yes", exact=True).check()
    expect(page.get_by_text("We recommend").locator("visible=true")).to_have_text(f"We recommend: {name}")
    inspect(page, "recommendation")
    press(page, "Add assessment")


def test_spar_h(analyst, device):
    page = analyst.page
    take_recommendation(page, "Which steps go wrong", "SPAR-H")
    sheet = Worksheet(page)
    sheet.select("Start the standby pump", "setting:parts")
    sheet.type("action")
    sheet.expect_saved()
    sheet.select("Start the standby pump", "item:action:procedures")
    sheet.type("incomplete")
    sheet.expect_saved()
    sheet.select("Start the standby pump")
    press(page, "The rest are nominal")
    expect(sheet.total).to_contain_text("0.02")
    inspect(page, "spar-h-worksheet")
    press(page, "Hand to a panel")
    links = analyst.open_questionnaire()
    for link, levels in zip(links, (["High stress"], ["High stress", "Highly complex", "Poor design"]), strict=True):
        phone = device(TOUCH_PHONE)
        phone.goto(link)
        press(phone, "Start")
        expect(phone.locator(".question")).to_have_count(8)
        expect(phone.get_by_role("radio", checked=True)).to_have_count(0)
        for level in levels:
            phone.get_by_role("radio", name=level).check()
        press(phone, "The rest are nominal")
        expect_saved(question(phone, "Work processes"), "Nominal")
        expect_saved(question(phone, "Stress"), "High stress")
        phone.wait_for_timeout(550)
        if len(levels) == 1:
            inspect(phone, "spar-h-questions")
        submit(phone)
    analyst.run()
    pdf = pdf_text(download(page, "Download PDF"))
    # The mean of 0.002 and, adjusted, 0.1 / 1.099.
    for shown in ("0.0465", "For 1 of 2", "Which factors drive the HEPs"):
        assert shown in pdf


def give_range(phone, low, high, best, confidence):
    for label, typed in (("At the rarest", low), ("At the most frequent", high), ("Your best guess", best)):
        phone.get_by_label(label).fill(typed)
    choose(phone, confidence)


def answer_in_ranges(phone, link, for_seed):
    phone.goto(link)
    press(phone, "Start")
    give_range(phone, "1 in 5000", "1 in 100", "1 in 500", "80%")
    press(phone, "Show my range")
    expect(phone.get_by_text("is inside your range")).to_be_visible()
    press(phone, "Go to the real questions")
    expect(phone.get_by_role("heading", name="Start the standby pump")).to_be_visible()
    phone.wait_for_load_state()
    give_range(phone, "1 in 10,000", "1 in 10", "1 in 1000", "60%")
    expect(phone.locator("svg.range")).to_be_visible()
    # A change that is typed just before Next is drawn first, and the page waits.
    with phone.expect_response("**/save/"):
        phone.evaluate(
            """() => {
              const high = document.querySelector("[name$=-high]");
              high.value = "1 in 100";
              high.dispatchEvent(new Event("input", { bubbles: true }));
              document.querySelector(".actions [data-goes-to]").click();
            }"""
        )
    expect(phone.locator(".picture")).to_contain_text("0.0311 (about 1 in 32)")
    press_after_a_pause(phone, "Next")
    expect(phone.get_by_role("heading", name="A question with a known answer")).to_be_visible()
    phone.wait_for_load_state()
    give_range(phone, *for_seed, "90%")
    expect_saved(question(phone, "labelled wrongly"))
    assert "7351" not in phone.content()


def test_the_classical_model(analyst, device):
    page = analyst.page
    take_recommendation(page, "How often errors happen", "Classical model")
    sheet = Worksheet(page)
    sheet.select("Start the standby pump", "item:hep")
    sheet.type("1 in 1000; 0.004; 2%; 80%")
    expect(sheet.total).to_contain_text("0.004")
    inspect(page, "classical-worksheet")
    press(page, "Setup")
    press(page, "Add a calibration question")
    page.get_by_label("Question", exact=True).fill("How often was a sample labelled wrongly?")
    page.get_by_label("Errors counted").fill("21")
    page.get_by_label("Opportunities").fill("7351")
    press(page, "Save")
    expect(page.get_by_text("luck decides much of the weights")).to_be_visible()
    press(page, "Open the worksheet")
    press(page, "Hand to a panel")
    phones = [device(TOUCH_PHONE), device(TOUCH_PHONE)]
    links = analyst.open_questionnaire()
    for phone, link, for_seed in zip(phones, links, (("0.001", "0.01", "0.002"), ("0.1", "0.3", "0.2")), strict=True):
        answer_in_ranges(phone, link, for_seed)
        submit(phone)
    press(page, "Close the questionnaire")
    press(page, "Send each expert their score")
    expect(page.get_by_text("now sees it by their own link")).to_be_visible()
    phones[1].goto(links[1])
    expect(phones[1].get_by_text("inside your range for 0 of 1")).to_be_visible()
    inspect(phones[1], "own-score")
    analyst.run()
    pdf = pdf_text(download(page, "Download PDF"))
    # Both give the task the same range, so that is the pool's whatever their weights.
    for shown in ("0.001", "0.0311", "21 errors in 7,351 opportunities"):
        assert shows(pdf, shown)
    files = zipfile.ZipFile(io.BytesIO(download(page, "EXCALIBUR files (.dtt and .rls)")))
    assert b"2.85675418E-03 LOG" in files.read("1-A1.rls")
