"""From a result to a decision: the first screen, the table of tasks, and a review that says no before it says yes."""

import io
import re

import docx
import pytest
from playwright.sync_api import expect

from methods.notation import hep_text
from tests.browser.people import DESK, download, inspect, press
from tests.browser.worksheet import Worksheet
from tests.reports.documents import pdf_text, sheet_rows
from tests.studies import study

STEPS = [
    {"id": "T1", "number": "1.1", "name": "Press stop at the local panel, and wait until the pump stands still"},
    {"id": "T2", "number": "1.2", "name": "Close the suction valve"},
    {"id": "T3", "number": "1.3", "name": "Drain the casing"},
]


def pump_study():
    """The HEPs are 0.0004, 0.02 × (10 × 0.4 + 1) = 0.1, and 0.003 × (10 × 0.2 + 1) = 0.009. One expert is silent."""
    setup = {"tasks": {"T1": {"gtt": "G"}, "T2": {"gtt": "E", "epcs": [2]}, "T3": {"gtt": "F", "epcs": [2]}}}
    tasks = [{"id": "P", "number": "1", "name": "Stop the pump", "subtasks": STEPS}, "T4"]
    source = study("heart", [("E1", "T2", "2", 0.4), ("E1", "T3", "2", 0.2)], tasks=tasks, setup=setup, target=0.05)
    check = {"hep": 0.1, "dependence": "low"}
    source["assessments"][0]["measures"] = [
        {"id": "M1", "name": "Plan the job with an hour to spare", "item": "2", "improvement": 0.5},
        {"id": "M2", "name": "A second fitter checks the valve", "check": check, "tasks": ["T2"]},
        {"id": "M3", "name": "Fit a drain that closes by itself", "settings": {"gtt": "H"}, "tasks": ["T3"]},
    ]
    return source


@pytest.fixture
def analyst(analyst):
    analyst.upload(pump_study())
    analyst.run()
    return analyst


def test_the_first_screen_answers_and_the_table_sorts_filters_and_leads_to_a_task(analyst):
    page = analyst.page
    expected = {
        "Total human error probability": [hep_text(1 - 0.9996 * 0.9 * 0.991), "Over the target", "range is from"],
        "Notices": ["Not assessed, and left out of the total: T4", "Half of the panel or fewer"],
        "The subtasks that matter most": ["Close the suction valve", "Drain the casing", "Press stop"],
        "The best measures": ["A second fitter", "an hour to spare", "closes by itself", "do not add up"],
    }
    for name, texts in expected.items():
        region = page.get_by_role("region", name=name)
        expect(region).to_be_in_viewport(ratio=1)
        for text in texts:
            expect(region).to_contain_text(text)
    inspect(page, "first-screen")

    numbers = page.locator("#task-table tbody tr:visible th .key")
    press(page, "HEP")
    expect(numbers).to_have_text(["1.2", "1.3", "1.1", "T4"])
    press(page, "HEP")
    expect(numbers).to_have_text(["1.1", "1.3", "1.2", "T4"])
    press(page, "Task")
    expect(numbers).to_have_text(["1", "1.1", "1.2", "1.3", "T4"])
    page.get_by_label("Which tasks to show").select_option(label="Not answered by every expert")
    expect(numbers).to_have_text(["1.2", "1.3"])
    page.get_by_label("Find a task").fill("VALVE")
    expect(numbers).to_have_text(["1.2"])

    mark = page.get_by_role("link", name=re.compile("^1.2: HEP"))
    tip = mark.locator(".tip")
    expect(tip).to_contain_text("answered by 1 of 2")
    assert tip.bounding_box()["width"] <= 1
    mark.hover()
    assert tip.bounding_box()["width"] > 200
    page.mouse.move(0, 0)
    mark.focus()
    assert tip.bounding_box()["width"] > 200
    page.keyboard.press("Escape")
    assert tip.bounding_box()["width"] <= 1
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="1.2 Close the suction valve")).to_be_visible()


def invite_reviewer(page, desk):
    press(page, "Overview")
    press(page, "Team")
    page.get_by_label("Reviewer").check()
    press(page, "Invite")
    desk.goto(page.locator(".copy input").first.input_value())
    desk.get_by_label("Email address").fill("reviewer@example.org")
    for field in desk.get_by_label("Password").all():
        field.fill("another long phrase")
    press(desk, "Create account and join")
    expect(desk.get_by_role("heading", name="Overview")).to_be_visible()


def open_review(page):
    page.get_by_role("link", name=re.compile("^Review")).click()
    expect(page.get_by_role("heading", name="Review of run")).to_be_visible()


def send(page):
    press(page, "Send for review")
    expect(page.get_by_role("heading", name=re.compile("Send run"))).to_be_visible()
    press(page, "Send for review")
    expect(page.get_by_text("It waits for the reviewer.")).to_be_visible()


def question_and_return(desk):
    press(desk, "Overview")
    expect(desk.get_by_text("Run 1 waits for your review.")).to_be_visible()
    press(desk, "See the results")
    press(desk, "1.2 Close the suction valve")
    desk.get_by_label("About").select_option(label="Generic task type")
    desk.get_by_role("textbox", name="Comment").fill("This is done by a procedure, so type F.")
    press(desk, "Add comment")
    expect(desk.get_by_role("article")).to_contain_text("1.2 Close the suction valve: Generic task type")
    inspect(desk, "task-comment")
    press(desk, "Results of run 1")
    open_review(desk)
    press(desk, "Return it to the analysts")
    desk.get_by_label("Why do you return it?").fill("The valve has the wrong type.")
    press(desk, "Return it")
    expect(desk.get_by_role("heading", name="Review of run 1 Returned")).to_be_visible()


def change_the_type(page):
    press(page, "Go to the review")
    press(page, "1.2 Close the suction valve: Generic task type")
    press(page, "Open it in the worksheet")
    sheet = Worksheet(page)
    sheet.select("Close the suction valve", "setting:gtt")
    sheet.type("F")
    sheet.expect_saved()
    press(page, "Overview")


def test_from_review_through_return_change_and_sign_off_to_the_reports(analyst, device):
    page = analyst.page
    desk = device(DESK)
    press(page, "Name and baseline")
    page.get_by_label("Name").fill("As found")
    page.get_by_label("This run is the baseline").check()
    press(page, "Save")
    invite_reviewer(page, desk)
    press(page, "Results")
    press(page, "Run 1: As found")
    open_review(page)
    send(page)
    question_and_return(desk)

    press(page, "Overview")
    expect(page.get_by_text("The reviewer has returned run 1.")).to_be_visible()
    change_the_type(page)
    analyst.run()
    total = hep_text(1 - 0.9996 * 0.985 * 0.991)
    expect(page.get_by_role("region", name="Total human")).to_contain_text(f"{total} about 1 in 41 May be over")
    page.get_by_role("link", name="since the baseline").click()
    expect(page.get_by_role("row", name="Close the suction valve")).to_contain_text("−85%")
    press(page, "Results of run 2")
    open_review(page)
    page.get_by_text("Reply or resolve").click()
    page.get_by_role("textbox", name="Reply").fill("Changed to type F.")
    press(page, "Resolve")
    expect(page.get_by_text("Reply or reopen")).to_be_visible()
    send(page)
    inspect(page, "review")

    desk.reload()
    press(desk, "Review of run 2")
    press(desk, "Sign off this run")
    expect(desk.get_by_role("main")).to_contain_text("Choices that have no reason")
    expect(desk.get_by_role("main")).not_to_contain_text("not resolved")
    desk.get_by_label("Your name").fill("Head of safety")
    press(desk, "Sign off")
    expect(desk.get_by_text("Signed off by Head of safety").first).to_contain_text("address not verified")
    pdf = pdf_text(download(desk, "Download PDF"))
    word = docx.Document(io.BytesIO(download(desk, "Report for Word")))
    on_record = ["The valve has the wrong type.", "so type F.", "Changed to type F.", "Head of safety"]
    for text in (pdf, " ".join(word.element.body.xpath(".//w:t/text()"))):
        assert [words for words in (total, "A second fitter checks", *on_record) if words not in text] == []
    assert sheet_rows(download(desk, "Excel workbook"), "Results")[0]["hep"] == pytest.approx(
        1 - 0.9996 * 0.985 * 0.991
    )
