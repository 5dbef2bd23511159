import csv
import io
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.people import download, inspect, press
from tests.elicitation.sheets.tables import as_csv
from tests.reports.documents import csv_rows

SETUP = Path(__file__).parent.parent / "files" / "de-energization-setup.csv"


def as_german_excel_saves_it():
    rows = [
        [*row[:5], *(cell.replace(".", ",") for cell in row[5:])] for row in csv.reader(SETUP.read_text().splitlines())
    ]
    rows[0][4], rows[2][2] = "Bedingungen", "Arbeitsauftrag prüfen"
    return as_csv(rows, ";", encoding="cp1252")


def filled_in(content, word):
    book, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    for row in book.active.iter_rows():
        if row[5].value == "E1":
            row[2].value, row[3].value = word, "Sure"
    book.save(saved)
    return saved.getvalue()


def upload(page, name, content):
    page.get_by_label("A file").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    )
    press(page, "Preview")


def test_from_a_german_csv_and_a_returned_workbook_to_results(analyst):
    page = analyst.page
    press(page, "New study")
    page.get_by_label("Title").fill("Freischalten")
    press(page, "Create study")
    press(page, "Import a spreadsheet")
    inspect(page, "import-choose")
    upload(page, "Aufgaben.csv", as_german_excel_saves_it())
    expect(page.get_by_text("Columns that are not read: “Bedingungen”")).to_be_visible()
    page.get_by_text("How the columns are read").click()
    page.get_by_label("Bedingungen").select_option(label="Error-producing conditions")
    press(page, "Read it again")
    expect(page.get_by_text("Arbeitsauftrag prüfen · part of DE1 · type G · conditions 8, 16, 29")).to_be_visible()
    inspect(page, "import-tasks")
    press(page, "Import")
    expect(page.get_by_text("Imported: 31 added")).to_be_visible()
    page.get_by_label("Method", exact=True).select_option(label="Z-HEART")
    press(page, "Switch")

    press(page, "Experts")
    press(page, "Import from a spreadsheet")
    page.get_by_label("Or paste cells").fill("Name\tWeight\nFitter\t1")
    press(page, "Preview")
    press(page, "Import")
    press(page, "Continue to the questionnaire")
    analyst.open_questionnaire()
    page.get_by_text("More").click()
    workbook = download(page, "Download their questionnaire as a workbook")
    press(page, "Import answers")
    upload(page, "E1.xlsx", filled_in(workbook, "Meduim"))
    expect(page.get_by_role("alert")).to_contain_text('column C: unknown word "Meduim"; the nearest is "M"')
    inspect(page, "import-faults")
    press(page, "Choose another file")
    upload(page, "E1.xlsx", filled_in(workbook, "Medium"))
    inspect(page, "import-answers")
    press(page, "Import")
    analyst.run()
    # T1 is of type G, with multipliers 6, 3 and 1.3. Medium and sure is 0.5 × √0.75.
    apoa = 0.5 * 0.75**0.5
    expected = 0.0004 * (5 * apoa + 1) * (2 * apoa + 1) * (0.3 * apoa + 1)
    assert float(csv_rows(download(page, "Download CSV"))["T1"]["hep"]) == pytest.approx(expected, rel=1e-9)


def test_a_heart_worksheet_is_settled_audited_paged_and_imported(analyst):
    page = analyst.page
    rows = [["No", "Task", "GTT", "EPC", "Multiplier", "APOA", "Justification", "HEP", "Reviewed by"], [1, "Isolate"]]
    rows += [["", "Plan 1: do the steps in order"]]
    rows += [["1.1", "Close the valve", "F", "13 at night only", 5, 0.4, "No gauge", 0.0109, "QA"]]
    rows += [["", "", "", "Green crew", 3, 0.2]]
    rows += [[f"1.{step}", f"Tighten bolt {step}", "H", "", "", "", "", 0.00002] for step in range(2, 30)]
    press(page, "New study")
    page.get_by_label("Title").fill("Pump isolation")
    press(page, "Create study")
    press(page, "Import a spreadsheet")
    upload(page, "HEART.csv", as_csv(rows))
    expect(page.get_by_role("heading", name="2 things need your decision")).to_be_visible()
    inspect(page, "import-decisions")
    page.get_by_label("Keep them as reasons").check()
    page.get_by_label("is “Green crew”?").select_option("15")
    press(page, "Continue")
    expect(page.get_by_role("row", name="The HEP of “Close the valve”")).to_contain_text("0.00924")  # 0.003 × 2.2 × 1.4
    inspect(page, "import-differences")
    press(page, "Next changes")
    expect(page.get_by_text("21 to 30 of 30")).to_be_visible()
    page.get_by_text("How the columns are read").click()
    inspect(page, "import-columns")
    press(page, "Import")
    expect(page.get_by_text("Imported: 30 added")).to_be_visible()
    expect(page.get_by_role("row", name="Close the valve")).to_contain_text("0.0092")


def test_a_token_is_made_and_revoked_and_the_api_is_browsed_with_no_other_host(analyst, server, monkeypatch):
    page, asked = analyst.page, []
    page.on("request", lambda request: asked.append(request.url))
    press(page, "API tokens")
    page.get_by_label("What will use it?").fill("Nightly export")
    press(page, "Make a token")
    monkeypatch.setattr(server, "token", page.locator("code").inner_text())
    inspect(page, "tokens")
    assert server.request("GET", "/api/v1/studies/")[0] == 200
    press(page, "Revoke Nightly export")
    expect(page.get_by_text("Nightly export")).to_have_count(0)
    assert server.request("GET", "/api/v1/studies/")[0] == 401
    press(page, "Browse the API")
    expect(page.get_by_text("Queue a run of all assessments")).to_be_visible()
    inspect(page, "api")
    page.get_by_text("Queue a run of all assessments").click()
    expect(page.get_by_text("counts unsubmitted answers too")).to_be_visible()
    assert all(url.startswith((server.address, "data:")) for url in asked)
