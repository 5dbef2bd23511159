"""What the report says, read from the PDF and from the Word file alike."""

from datetime import UTC, datetime

import pytest

from methods import compute
from methods.examples import load_example
from reports.document.blocks import Grid, Heading, texts_in
from reports.document.contents import compose
from reports.document.method_tables import REPEATED_TITLES
from reports.pdf.document import results_pdf
from reports.word.document import results_docx
from tests.reports.documents import docx_text, pdf_pages, pdf_text, report_from, shows
from tests.reports.pump_study import pump_study
from tests.studies import heart_setup, study


@pytest.fixture(scope="module")
def report():
    return report_from(pump_study(), uncertainty=True)


@pytest.fixture(scope="module")
def pdf(report):
    return results_pdf(report)


@pytest.fixture(scope="module")
def texts(report, pdf):
    return pdf_text(pdf), docx_text(results_docx(report))


def blocks_of(report, brief=False):
    return compose(report, brief=brief, has_input_attached=False).blocks


def words_of(report, brief=False):
    return " ".join(texts_in(blocks_of(report, brief)))


def table(report, title):
    return next(block for block in blocks_of(report) if isinstance(block, Grid) and block.title == title)


def test_the_chapters_come_in_the_order_of_an_analysis(report):
    assert [block.text for block in blocks_of(report) if isinstance(block, Heading) and block.level == 1] == [
        "Summary and conclusions",
        "Scenario, evidence and assumptions",
        "Task analysis",
        "Worksheet",
        "Results",
        "Panel, agreement and rounds",
        "Actions",
        "Review record",
        "Glossary",
        "Methods and formulas",
        "Further tables",
        "The working",
    ]


@pytest.mark.parametrize(
    "shown",
    [
        *pump_study()["document"].values(),
        "Close the suction valve Field operator OP-12, step 4 Checked by 1.3, high dependence",
        "Plan: Do 1.1 to 1.3 in order.",
        "The valve stays open It is left out (SHERPA A8) Hot oil escapes High",
        "Type F (0.003) 0.0315 2 of 2",
        "0.4 to 0.8 11 0.500 × 6.00",
        "F Changing or restoring a system",
        "It follows a procedure.",
        "Why: No position indicator.",
        "Why it is left out: It cannot cause a release.",
        "After the check by 1.3 Dependence: high 0.0161",
        "These are checks, whose own HEP is not added to the total: 1.3.",
        "Type D (0.09) 0.27 1 of 2",
        "takes them never to fail: “3 Tidy up”.",
        "Choices for which the analyst has recorded no reason: ",
        "E3 Never did this job",
        "Plan more time Planning 2030-05-01 Agreed 12,000",
    ],
)
def test_the_pdf_and_the_word_file_both_say_it(texts, shown):
    for text in texts:
        assert " ".join(shown.split()) in text


def test_the_first_page_has_the_control_the_total_the_notices_and_the_date(report, pdf):
    page = pdf_pages(pdf)[0]
    notices = [notice.message[:40] for notice in report.sections[0].warnings]
    assert notices
    for shown in ["HRA-007", "0.282", "0.05", "1 of 2", "is a median", "The mean, for", *notices]:
        assert shows(page, shown)
    assert f"Date {datetime.now(UTC):%Y-}" in page


def test_the_rounds_show_the_panel_coming_together(report):
    # Of the two questions with two answers, one has no gap. The other's goes from 0.9 − 0.8 to 0.8 − 0.4.
    assert [line.cells for line in table(report, "Rounds").lines] == [
        ["1", "2", "3", "6", "1", "0", "0.05", "0.10"],
        ["2", "1", "1", "1", "0", "1", "0.20", "0.40"],
    ]


def test_a_question_left_with_one_judgment_no_longer_counts_in_the_rounds():
    # The gaps are 0.5 − 0.1 and 0.4 − 0.2, until E2 can no longer judge the first.
    answers = [("E1", "T1", "8", 0.1), ("E2", "T1", "8", 0.5), ("E1", "T1", "2", 0.2), ("E2", "T1", "2", 0.4)]
    answers.append(("E2", "T1", "8", None, {"round": 2}))
    rounds = table(report_from(study("heart", answers, setup=heart_setup(epcs=[8, 2]))), "Rounds")
    assert [line.cells[-2:] for line in rounds.lines] == [["0.30", "0.40"], ["0.20", "0.20"]]


def test_what_the_study_does_not_state_is_said_to_be_missing():
    words = words_of(report_from(study("apj", [("E1", "T1", "hep", 0.1)])))
    for gap in ("no conclusions", "does not state: scenario, evidence", "does not record what can go"):
        assert gap in words


def test_the_short_report_gives_nobodys_answer_away():
    source = pump_study()
    own = [{"task": task, "item": item, "value": 1} for task, item in (("T2", "2"), ("T2", "13"), ("T4", "2"))]
    source["assessments"][0]["answers"] += own
    report = report_from(source)
    for secret in ("0.4 to 0.8", "Never did this job", "analyst's judgment"):
        assert secret in words_of(report)
        assert secret not in words_of(report, brief=True)


def test_of_many_experts_only_those_who_move_the_total_most_are_listed():
    experts = [f"E{number}" for number in range(1, 21)]
    answers = [(expert, "T1", "hep", 1 if expert == "E17" else 0.01) for expert in experts]
    grid = table(report_from(study("apj", answers, experts=experts), uncertainty=True), "Leaving out one expert")
    assert len(grid.lines) == 10
    # The geometric mean is 0.01 × 100^(1/20). Without another expert it is 0.01 × 100^(1/19), which is 1.2% more.
    assert grid.lines[0].cells[0] == "E17"
    assert "The other 10, which the workbook lists, are 1.2% or less." in grid.note


def test_a_notice_that_all_assessments_share_is_given_once():
    source = study("apj", [("E1", "T1", "hep", 0.1)])
    source["assessments"].append(source["assessments"][0] | {"id": "b"})
    words = words_of(report_from(source))
    assert words.count("Half of the panel or fewer") == 1
    assert "All the assessments: Half of the panel or fewer" in words


def test_an_assessment_with_no_answers_is_named_once_and_has_no_chapters():
    source = study("apj", [("E1", "T1", "hep", 0.1)])
    answered = source["assessments"][0]
    # A switch of method takes the analyst's own judgments along.
    source["assessments"].append(answered | {"id": "b", "name": "Left over"})
    source["assessments"][1]["answers"] = [{"task": "T1", "item": "hep", "value": 0.2}]
    words = words_of(report_from(source))
    assert words.count("Left over") == 1
    assert "Total HEP 0.1 about 1 in 10" in words
    source["assessments"][1]["answers"] = [{"expert": "E1", "task": "T1", "item": "hep", "value": None}]
    assert words_of(report_from(source)).count("Left over") > 1


def test_the_glossary_has_only_terms_that_are_used(report):
    glossary = next(block for block in blocks_of(report) if isinstance(block, Grid) and block.header[0] == "Term")
    terms = [line.cells[0] for line in glossary.lines]
    assert {"HEP", "HEART", "SHERPA"} <= set(terms)
    assert "CREAM" not in terms


def test_the_tables_that_are_left_out_as_repeats_still_go_by_those_titles():
    result = compute(pump_study(), uncertainty=True)["assessments"]["a"]
    assert REPEATED_TITLES - {table["title"] for table in result["working"] + result["insights"]} == {
        "Measures, most benefit first"  # Only release 0.1.0 made it.
    }


@pytest.mark.service
def test_the_power_line_takes_about_25_pages():
    report = report_from(load_example("power-line").model_dump(exclude_defaults=True), uncertainty=True)
    assert len(pdf_pages(results_pdf(report))) <= 27
