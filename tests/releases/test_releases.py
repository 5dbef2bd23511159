"""What every earlier version stored opens whole. The totals are that version's own: this guards against drift."""

import json
import shutil
from pathlib import Path

import pytest

from methods import compute, parse_study, read_study
from tests.processes import Server, hepanel
from tests.releases.make import KEY
from tests.reports.documents import pdf_text

RELEASES = pytest.mark.parametrize("release", sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda path: path.name)


def totals(results):
    return {key: one["total"]["hep"] for key, one in results["assessments"].items()}


def test_the_first_release_is_among_them():
    assert "0.1.0" in [release.name for release in RELEASES.args[1]]


@RELEASES
def test_its_study_file_recomputes(release):
    known = json.loads((release / "known.json").read_text())
    assert totals(compute(read_study((release / "study.json").read_bytes()))) == pytest.approx(
        known["totals"], rel=1e-5
    )


@RELEASES
@pytest.mark.parametrize("stored", ["database.zip", "backup.zip"])
def test_its_study_run_token_and_link_are_all_there(tmp_path, release, stored):
    known = json.loads((release / "known.json").read_text())
    if stored == "backup.zip":
        assert hepanel(tmp_path, "restore", release / stored, **KEY).returncode == 0
    else:
        shutil.unpack_archive(release / stored, tmp_path / "data")
    with Server(tmp_path, **KEY) as server:
        server.token = known["token"]
        assert parse_study(server.call("GET", known["study"] + "export/")) == read_study(
            (release / "study.json").read_bytes()
        )
        run = server.call("GET", f"runs/{known['run']}/")
        assert (totals(run["results"]), run["sha256"]) == (known["totals"], known["sha256"])
        assert b"Changing a pump seal" in server.fetch(known["link"])
        if stored == "database.zip":
            assert known["sha256"] in pdf_text(server.fetch(f"/api/v1/runs/{known['run']}/report.pdf?brief"))
        again = server.finished_run(server.call("POST", known["study"] + "runs/")["id"])
        assert totals(again["results"]) == pytest.approx(known["totals"], rel=1e-5)
