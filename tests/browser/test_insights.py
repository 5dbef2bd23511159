from playwright.sync_api import expect

from tests.browser.people import download, expect_pictures, inspect, press
from tests.reports.documents import sheet_rows


def test_from_a_result_to_its_range_a_measure_and_what_changed(analyst):
    page = analyst.page
    page.get_by_role("button", name="power line").click()
    analyst.run()
    press(page, "How sure it is, what drives it, and what to do")
    press(page, "Go to the control measures")
    inspect(page, "measures")
    page.get_by_role("link", name="a measure for").first.click()
    page.get_by_label("Expected improvement").fill("80")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("a percentage with its sign")
    inspect(page, "measure")
    page.get_by_label("Expected improvement").fill("80%")
    press(page, "Save")
    analyst.run()
    press(page, "How sure it is, what drives it, and what to do")
    press(page, "Run again, with uncertainty")
    expect(page.get_by_text("Monte Carlo draws")).to_be_visible()
    press(page, "Results of run 3")
    expect(page.get_by_text("Its 5–95% range is from")).to_be_visible()
    page.get_by_text("Other files").click()
    total = sheet_rows(download(page, "Excel workbook"), "Results")[0]
    assert total["hep_residual"] < total["hep"] < total["hep_p95"]
    press(page, "How sure it is, what drives it, and what to do")
    expect_pictures(page, 3)
    inspect(page, "insights")
    press(page, "Results")
    press(page, "Run 1")
    press(page, "Compare with another run")
    expect(page.get_by_text("Measures added: M4.")).to_be_visible()
    inspect(page, "changes")
