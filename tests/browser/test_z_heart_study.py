"""From an empty database to the PDF, as the analyst and three experts would do it.

The answers are made up, and chosen so that the result can be derived by hand.
"""

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.people import (
    choose,
    download,
    expect_saved,
    inspect,
    pick_method,
    press,
    question,
    submit,
)
from tests.browser.worksheet import Worksheet
from tests.reports.documents import csv_rows, pdf_text, shows

# Scores 3, 6 and 9, so the weights are 1/6, 1/3 and 1/2.
PROFILES = [("Operator", "2", "High school"), ("Technician", "7", "Diploma"), ("Engineer", "12", "Bachelor’s degree")]

# Overload (× 6) in a type G task. "Unsure" halves a trapezoid (√0.25), so Low, Medium and High become
# triangles of one shape around 0.1, 0.25 and 0.4. Their similarities are 0.85, 0.85 and 0.7, so AA is 0.775,
# 0.85 and 0.775, which sum to 2.4. The aggregate is symmetric: its centroid is the mean of the centres under C.
OVERLOAD = ["Low", "Medium", "High"]
CONSENSUS = [(1 / 6 + 0.775 / 2.4) / 2, (1 / 3 + 0.85 / 2.4) / 2, (1 / 2 + 0.775 / 2.4) / 2]
CLOSE_VALVE = 0.0004 * (5 * (0.1 * CONSENSUS[0] + 0.25 * CONSENSUS[1] + 0.4 * CONSENSUS[2]) + 1)
# A site's own condition (× 5) in a type E task: Medium and Unsure from all who can judge it.
LOCK_SWITCH = 0.02 * (4 * 0.25 + 1)
# Type F with no condition is 0.003. The two subtasks are in parallel with high dependence.
ISOLATE = CLOSE_VALVE * (0.5 + 0.5 * LOCK_SWITCH)
TOTAL = 1 - (1 - ISOLATE) * (1 - 0.003)


def build_tasks(page):
    inspect(page, "studies")
    press(page, "New study")
    press(page, "Create study")
    expect(page.get_by_role("alert")).to_contain_text("Title")
    inspect(page, "new-study")
    page.get_by_label("Title").fill("Changing a pump seal")
    page.get_by_label("Description").fill("We are reviewing the procedure for the cooling-water pumps.")
    press(page, "Create study")
    inspect(page, "no-tasks")
    sheet = Worksheet(page)
    sheet.paste("Isolate the pump\n  Close the valve\n  Lock the switch\nDrain it")
    expect(sheet.side.get_by_role("heading", name="Isolate the pump")).to_be_visible()
    sheet.side.get_by_label("How the parts combine").select_option(label="In parallel")
    sheet.side.get_by_label("Dependence between the parts").select_option(label="High dependence")
    expect(sheet.side.get_by_text("Strongly linked")).to_be_visible()
    inspect(page, "tasks")


def set_up_assessment(page):
    press(page, "Help me choose")
    pick_method(page, "Z-HEART")
    inspect(page, "method-picker")
    press(page, "Add assessment")
    press(page, "Setup")
    press(page, "Add a condition")
    page.get_by_label("Condition", exact=True).fill("The padlock is often frozen")
    page.get_by_label("Largest multiplier").fill("5")
    press(page, "Save")
    press(page, "Open the worksheet")
    sheet = Worksheet(page)
    sheet.select("Close the valve", "setting:gtt")
    sheet.type("G", "overload")
    sheet.type("E", "padlock")
    sheet.type("F")
    sheet.expect_saved()
    press(page, "Setup")
    inspect(page, "setup")


def invite_experts(page):
    press(page, "Continue to the questionnaire")
    press(page, "Preview it")
    expect(question(page, "Too much information")).to_be_visible()
    inspect(page, "preview")
    press(page, "Leave the preview")
    press(page, "Add experts")
    for name in ("Night operator", "Fitter", "Plant engineer"):
        page.get_by_label("Name", exact=True).fill(name)
        press(page, "Add expert")
        expect(page.get_by_role("status")).to_contain_text(name)
    press(page, "Continue to the questionnaire")


def answer_first_page(phone, link, profile, word):
    phone.goto(link)
    inspect(phone, "welcome")
    press(phone, "Start")
    position, years, education = profile
    choose(phone, position, education)
    phone.get_by_label("how many years").fill(years)
    inspect(phone, "profile")
    press(phone, "Continue")
    block = question(phone, "Too much information")
    expect(block).to_be_visible()
    expect(phone.locator("input:checked")).to_have_count(0)
    choose(block, word, "Unsure")
    expect_saved(block, f"{word}; unsure")
    expect(phone.get_by_text("1 of 2 answered")).to_be_visible()


@pytest.fixture(scope="module")
def server(new_server):
    with new_server() as running:
        yield running


def test_a_study_from_an_empty_database_to_its_reports(analyst, device):
    page = analyst.page
    build_tasks(page)
    set_up_assessment(page)
    invite_experts(page)
    links = analyst.open_questionnaire()
    press(page, "Copy link")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == links[0]

    phones = [device() for _ in links]
    for phone, link, profile, word in zip(phones, links, PROFILES, OVERLOAD, strict=True):
        answer_first_page(phone, link, profile, word)
    inspect(phones[0], "question")
    for phone in phones[:2]:
        press(phone, "Next")
        choose(question(phone, "padlock"), "Medium", "Unsure")
        submit(phone)
    inspect(phones[0], "submitted")
    expect(page.get_by_text("2 of 3 submitted")).to_be_visible()
    inspect(page, "responses")

    tablet = device()
    tablet.goto(links[2])
    press(tablet, "Continue")
    choose(question(tablet, "padlock"), "Very high", "I cannot judge this")
    tablet.get_by_text("Comment", exact=True).click()
    tablet.get_by_label("Your comment").fill("I have never worked there in winter.")
    press(tablet, "Review your answers")
    expect(tablet.get_by_text("High; unsure")).to_be_visible()
    inspect(tablet, "review")
    tablet.get_by_role("button", name="Submit my answers").click()

    expect(page.get_by_text("3 of 3 submitted")).to_be_visible()
    analyst.run()
    expect(page.locator(".figures")).to_contain_text("0.00349")
    inspect(page, "results")
    rows, pdf = csv_rows(download(page, "Download CSV")), pdf_text(download(page, "Download PDF"))
    expected = {"": TOTAL, "T1": ISOLATE, "T2": CLOSE_VALVE, "T3": LOCK_SWITCH, "T4": 0.003}
    assert {task: float(row["hep"]) for task, row in rows.items()} == pytest.approx(expected, rel=1e-9)
    assert float(rows["T3"]["hep_fuzzy_heart"]) == pytest.approx(0.02 * (4 * 0.5 + 1), rel=1e-9)
    for shown in ["0.00349", "4.94 × 10⁻⁴", "9.50 × 10⁻⁴", "0.04", "never worked there in winter"]:
        assert shows(pdf, shown)
    assert "Fitter" not in pdf

    press(page, "9.50 × 10⁻⁴")
    expect(page.get_by_role("row", name="E3 High (H) Unsure (L)")).to_contain_text("0.4115")
    inspect(page, "working")
    press(page, "Weights, and the method")
    inspect(page, "method")
    press(page, "Experts")
    expect(page.get_by_role("listitem").filter(has_text="Plant engineer")).to_contain_text("0.500")
    inspect(page, "experts")


def test_the_example_opens_in_one_click_and_runs(analyst, server):
    page = analyst.page
    page.get_by_role("button", name="power line").click()
    expect(page.get_by_text("All other answers here, and the control measures, are made up")).to_be_visible()
    inspect(page, "overview")
    (worker,) = psutil.Process(server.process.pid).children()
    worker.suspend()
    press(page, "Run the analysis")
    expect(page.get_by_role("status")).to_have_text("Waiting for the worker…")
    inspect(page, "waiting")
    worker.resume()
    expect(page.get_by_role("row", name="Test the line for voltage")).to_be_visible()
    inspect(page, "example-results")
