"""A new method is one module and its entry in the registry."""

import re
import shutil

import pytest

from methods.registry import METHODS
from tests.browser.people import DESK, Analyst, choose, download, expect_saved, pick_method, press, question, submit
from tests.reports.documents import pdf_text, shows
from tests.source_copy import ROOT, copy_source
from tests.studies import study


def test_it_goes_from_questionnaire_to_pdf_with_no_other_change(tmp_path, new_server, device):
    source = copy_source(tmp_path / "source")
    shutil.copy(ROOT / "tests" / "files" / "worst_case.py", source / "methods" / "plugins")
    with (source / "methods" / "registry.py").open("a") as registry:
        registry.write("from methods.plugins.worst_case import WorstCase\nMETHODS[WorstCase.id] = WorstCase()\n")
    with new_server(PYTHONPATH=str(source)) as server:
        analyst, phone = Analyst(device(DESK), server), device()
        analyst.upload(study("apj", [], experts=[{"id": "E1", "weight": 1}]) | {"assessments": []})
        press(analyst.page, "Choose a method")
        pick_method(analyst.page, "Worst case")
        press(analyst.page, "Add assessment")
        press(analyst.page, "Hand to a panel")
        phone.goto(*analyst.open_questionnaire())
        press(phone, "Start")
        choose(question(phone, "Difficulty"), "Hard")
        expect_saved(question(phone, "Difficulty"), "Hard")
        submit(phone)
        analyst.run()
        pdf = pdf_text(download(analyst.page, "Download PDF"))
    for shown in ("Total HEP 0.02", "that of the worst word", "Words as HEPs"):
        assert shows(pdf, shown)


@pytest.mark.parametrize("folder", ["config", "elicitation", "reports", "static", "templates"])
def test_nothing_outside_methods_knows_a_methods_id(folder):
    quoted = re.compile(f"[\"']({'|'.join(METHODS)})[\"']")
    files = [path for path in (ROOT / folder).rglob("*") if path.suffix in (".py", ".html", ".js", ".typ")]
    assert files
    assert [path for path in files if quoted.search(path.read_text())] == []
