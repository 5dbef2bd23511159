"""The worksheet in a real browser. The procedure, the judgments and the experts' answers are made up."""

import math

import pytest
from playwright.sync_api import expect

from tests.browser.people import DESK, Analyst, download, expect_saved, inspect, press, question, submit
from tests.browser.worksheet import Worksheet
from tests.reports.documents import csv_rows
from tests.studies import study

PROCEDURE = """1 Stop the pump
1.1 Press stop
1.2 Close the suction valve
1.3 Close the discharge valve
1.4 Check both valves
1.5 Log the stop
2 Isolate the motor
2.1 Open the breaker
2.2 Fit the padlock
2.3 Hang the tag
2.4 Try to start
2.5 Sign the permit
3 Drain the casing
3.1 Fit the hose
3.2 Open the drain
3.3 Open the vent
3.4 Watch the flow
3.5 Close the drain
4 Hand over
4.1 Clear the area
4.2 Brief the fitter
4.3 Give the key
4.4 Tell the control room
4.5 File the permit"""

# Type F is 0.003 and type G 0.0004. A shortage of time is up to × 11, and poor feedback up to × 4.
SUCTION = 0.003 * (10 * 0.4 + 1) * (3 * 0.5 + 1)
# Step 1.4, of type E, checks it with moderate dependence.
CREDIT = 1 / 7 + 6 / 7 * 0.02
# The other 18 steps are of type G.
TOTAL = 1 - (1 - SUCTION * CREDIT) * (1 - 0.0004) ** 18
SETUP = {"tasks": {"T1": {"gtt": "F", "epcs": [2]}, "T2": {"gtt": "G"}}}


@pytest.fixture
def sheet(analyst):
    source = study("heart", [(None, "T1", "2", 0.4)], tasks=["T1", "T2"], setup=SETUP)
    source["assessments"][0]["judged_by"] = "analyst"
    analyst.upload(source)
    press(analyst.page, "Worksheet")
    return Worksheet(analyst.page)


def build_by_keyboard(page):
    page.keyboard.press("Tab")
    while not page.get_by_label("Title").evaluate("field => field === document.activeElement"):
        page.keyboard.press("Tab")
    page.keyboard.type("Isolating a pump\n")
    sheet = Worksheet(page)
    sheet.paste(PROCEDURE)
    expect(sheet.grid.get_by_role("rowheader")).to_have_count(1 + 24 + 1)

    sheet.press("Escape", "Shift+Tab")
    sheet.tab_to(page.get_by_label("Method", exact=True), "Shift+Tab")
    page.keyboard.type("HEART")
    with page.expect_navigation():
        sheet.press("Tab", "Enter")
    expect(sheet.cell("Stop the pump", "name")).to_be_focused()

    sheet.press("ArrowDown", "ArrowRight")
    sheet.type("G")
    sheet.press("ArrowUp", "Control+Shift+ArrowDown", "Control+d", "ArrowDown")
    sheet.type("F", "time pressure", "0.4", "feedback", "50%", "", then="Tab")
    sheet.type("1.4", "mod", then="Alt+Enter")
    sheet.type("The same crew, but with a checklist")
    sheet.press("Home", "ArrowRight", "ArrowRight")
    sheet.explain("It follows a procedure")
    sheet.press("ArrowRight")
    sheet.explain("The tanker is waiting")
    sheet.press("ArrowLeft", "ArrowDown", "ArrowDown")
    sheet.type("E", then="Tab")
    sheet.expect_saved()
    expect(sheet.total).to_contain_text(f"{TOTAL:.3g}")

    sheet.press("Control+Delete")
    expect(sheet.cell("suction", "check")).to_be_empty()
    expect(sheet.total).to_contain_text(f"{1 - (1 - SUCTION) * 0.9996**18:.3g}")
    sheet.press("Control+z")
    expect(sheet.cell("suction", "check")).to_have_text("1.4, moderate")
    expect(sheet.total).to_contain_text(f"{TOTAL:.3g}")

    sheet.press("ArrowUp", "ArrowUp")
    expect(sheet.side.get_by_role("heading", name="Close the suction valve")).to_be_visible()
    sheet.press("F6")
    sheet.tab_to(sheet.side.get_by_label("Role"))
    sheet.type("Field operator", then="Escape")
    expect(sheet.side.get_by_label("Why this check")).to_have_value("The same crew, but with a checklist")
    expect(page.get_by_text("20 choices lack a reason")).to_be_visible()
    return sheet


def test_by_keyboard_from_a_new_study_to_heps_worked_by_hand_and_then_to_three_experts(analyst, device):
    page = analyst.page
    loads = []
    page.on(
        "request", lambda request: request.is_navigation_request() and not request.redirected_from and loads.append(1)
    )
    with page.expect_navigation():
        page.get_by_role("link", name="New study").press("Enter")
    sheet = build_by_keyboard(page)
    inspect(page, "worksheet")
    sheet.press("Escape", "Shift+Tab")
    sheet.tab_to(page.get_by_role("button", name="Run the analysis"), "Shift+Tab")
    sheet.press("Enter")
    expect(page.get_by_role("link", name="Download PDF")).to_be_visible()
    assert len(loads) <= 5
    rows = csv_rows(download(page, "Download CSV"))
    heps = {task: float(rows[task]["hep"]) for task in ("", "T3", "T5", "T7")}
    assert heps == pytest.approx({"": TOTAL, "T3": SUCTION, "T5": 0.02, "T7": 1 - 0.9996**5}, rel=1e-9)

    hand_to_three_experts(analyst, device)


def hand_to_three_experts(analyst, device):
    page = analyst.page
    press(page, "Worksheet")
    press(page, "Hand to a panel")
    for name in ("Night operator", "Fitter", "Plant engineer"):
        page.get_by_label("Name", exact=True).fill(name)
        press(page, "Add expert")
        expect(page.get_by_role("status").last).to_contain_text(name)
    press(page, "Continue to the questionnaire")
    links = analyst.open_questionnaire()
    press(page, "Worksheet")
    sheet = Worksheet(page)
    expect(sheet.cell("suction", "hep")).to_have_text("needs answers")
    for count, (link, share) in enumerate(zip(links, ["0.1", "0.2", "0.6"], strict=True), 1):
        phone = device()
        phone.goto(link)
        press(phone, "Start")
        press(phone, "Skip this")
        expect(phone.locator(".question")).to_have_count(2)
        assert "The tanker is waiting" not in phone.content()
        for block in (question(phone, "time"), question(phone, "Feedback")):
            expect(block.get_by_role("textbox").first).to_have_value("")
            block.get_by_role("textbox").first.fill(share)
            block.get_by_role("textbox").first.blur()
            expect_saved(block, share)
        submit(phone)
        if count == 2:
            expect(page.get_by_role("button", name="Panel (2 of 3)")).to_be_visible()
    # The three differ by 0.1, 0.4 and 0.5, which is a third on average, and their mean is 0.3.
    expect(sheet.cell("suction", "judgment:1")).to_have_text("0.23 of 3\ndisagreement 0.33\nanalyst: 0.4")
    by_panel = 0.003 * (10 * 0.3 + 1) * (3 * 0.3 + 1) * CREDIT
    expect(sheet.cell("suction", "hep")).to_contain_text(f"{by_panel:.3g}")
    expect(sheet.cell("suction", "own")).to_contain_text(f"{SUCTION * CREDIT:.3g}")
    sheet.select("suction")
    expect(sheet.side.get_by_role("heading", name="The panel’s answers")).to_be_visible()
    inspect(page, "worksheet-panel")
    analyst.run()
    total = float(csv_rows(download(page, "Download CSV"))[""]["hep"])
    assert math.isclose(total, 1 - (1 - by_panel) * 0.9996**18, rel_tol=1e-9)


def test_edits_made_without_a_connection_outlive_a_reload_and_a_lost_reply_adds_no_second_row(sheet):
    page = sheet.page
    replies = []

    def lose_the_reply(route):
        replies.append(route.fetch().status)
        route.abort()

    page.route("**/save/*", lose_the_reply)
    sheet.press("Control+End")
    sheet.type("Refill", "E")
    sheet.select("Step T1", "judgment:1")
    sheet.type("0.9")
    expect(page.get_by_text("Not saved yet. There is no connection")).to_be_visible()
    expect(sheet.total.locator("strong")).to_have_css("text-decoration-line", "line-through")
    assert replies[0] == 200
    page.unroute_all(behavior="wait")
    page.route("**/save/*", lambda route: route.abort())
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.unroute_all()
    expect(sheet.total).to_contain_text(f"{1 - 0.97 * 0.9996 * 0.98:.3g}")
    expect(sheet.row("Refill")).to_have_count(1)
    sheet.expect_saved()


def test_of_two_analysts_the_later_sees_both_values_and_chooses(sheet, server, device):
    other = Analyst(device(DESK), server).page
    other.goto(sheet.page.url + "?task=T1")
    colleague = Worksheet(other)
    sheet.select("Step T1", "judgment:1")
    sheet.page.keyboard.type("0.2")
    colleague.select("Step T1", "judgment:1")
    colleague.type("0.6")
    expect(sheet.cell("Step T1", "hep")).to_have_text("0.021")
    sheet.press("Enter")
    expect(sheet.page.get_by_role("alert")).to_contain_text("Theirs is “0.6”, and yours is “0.2”")
    inspect(sheet.page, "worksheet-conflict")
    press(sheet.page, "Use mine")
    expect(colleague.cell("Step T1", "hep")).to_have_text("0.009")


def test_rows_are_added_and_moved_in_place_and_a_copied_block_holds_no_formula(sheet):
    sheet.press("Control+Enter")
    sheet.type("=HYPERLINK(A1)")
    sheet.type("Vent")
    sheet.press("ArrowUp", "Shift+ArrowUp", "Alt+Shift+ArrowDown", "Alt+Shift+ArrowRight")
    expect(sheet.grid.locator(".parent [role=rowheader]")).to_contain_text(["The whole job", "Step T2"])
    sheet.press("Control+z", "Control+z", "Control+y")
    sheet.expect_saved()
    sheet.select("Step T1")
    sheet.press("Control+Shift+ArrowDown", "Shift+ArrowRight", "Control+c")
    lines = [line.split("\t") for line in sheet.page.evaluate("navigator.clipboard.readText()").splitlines()]
    assert [name for name, _type in lines] == ["Step T1", "Step T2", "'=HYPERLINK(A1)", "Vent"]
    sheet.press("Control+ArrowDown", "Control+v")
    expect(sheet.row("=HYPERLINK(A1)")).to_have_count(2)
    expect(sheet.cell("Step T1", "setting:gtt")).to_contain_text(["F", "F"])
    sheet.press("ArrowRight", "ArrowRight")
    sheet.page.keyboard.type("workload")
    expect(sheet.page.get_by_role("option", selected=True).last).to_contain_text("8 ")
    inspect(sheet.page, "worksheet-type-ahead")
    # A prompt about unsaved edits would be dismissed here, and the page would stay.
    sheet.press("Escape")
    sheet.side.get_by_label("Role").fill("Fitter")
    press(sheet.page, "Overview")
    press(sheet.page, "Who changed what")
    expect(sheet.page.get_by_role("main")).to_contain_text("Fitter")
    press(sheet.page, "Results")
    press(sheet.page, "Set a target")
    expect(sheet.side.get_by_label("Target")).to_be_focused()
    sheet.type("1 in 100")
    expect(sheet.total).to_contain_text("Target 0.01")


def test_a_method_with_a_solver_is_previewed_by_the_worker(analyst, server):
    page = analyst.page
    page.get_by_role("button", name="PCR").click()
    worker = server.worker()
    worker.suspend()
    try:
        press(page, "Worksheet")
        sheet = Worksheet(page)
        expect(sheet.total).to_contain_text("waiting…")
    finally:
        worker.resume()
    expect(sheet.total).to_contain_text("about 1 in")
