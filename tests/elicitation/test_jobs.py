import hashlib
from unittest.mock import patch

import pytest

from elicitation.models import Run
from elicitation.services import jobs, runs, studies
from methods import ComputationError
from tests.elicitation.cast import finished_run, results_of, stored_study
from tests.studies import study


@pytest.fixture
def stored(owner):
    return stored_study(owner, study("apj", [("E1", "T1", "hep", 0.1)], experts=[{"id": "E1", "name": "Fitter"}]))


def reloaded(run):
    return Run.objects.get(pk=run.pk)


def test_a_run_keeps_the_study_as_it_stood(owner, stored):
    run = runs.start_run(owner, stored)
    stored.experts.all().delete()
    jobs.execute_run(run.pk)
    run = reloaded(run)
    assert results_of(run)["total"]["hep"] == 0.1
    assert run.sha256 == hashlib.sha256(run.snapshot.encode()).hexdigest()
    assert "Fitter" not in run.snapshot + run.results


def test_a_job_delivered_twice_runs_once(owner, stored):
    run = finished_run(owner, stored)
    jobs.execute_run(run.pk)
    assert (reloaded(run).attempts, reloaded(run).finished_at) == (1, run.finished_at)


def test_an_orphan_is_queued_again_and_given_up_at_the_third_time(owner, stored):
    run, seen = runs.start_run(owner, stored), []
    for _ in range(3):
        with patch.object(jobs, "compute", side_effect=SystemExit), pytest.raises(SystemExit):
            jobs.execute_run(run.pk)
        jobs.release_orphans()
        seen.append(reloaded(run).status)
    assert seen == ["queued", "queued", "failed"]


@pytest.mark.parametrize(
    ("error", "reason"), [(ComputationError("No optimum."), "No optimum."), (KeyError(), "KeyError")]
)
def test_a_failure_is_recorded_with_its_reason_and_no_number(owner, signed_in, stored, error, reason):
    with patch.object(jobs, "compute", side_effect=error):
        run = finished_run(owner, stored)
    assert (run.status, run.results) == ("failed", "")
    assert reason in signed_in.get(run.get_absolute_url()).text
    assert signed_in.get(run.get_absolute_url() + "results.csv").status_code == 404


def test_the_page_says_when_the_study_has_changed(owner, signed_in, stored):
    run = finished_run(owner, stored)
    finished_run(owner, stored)
    assert "have changed since" not in signed_in.get(run.get_absolute_url()).text
    studies.set_study_roll_up(owner, stored, "series", "high")
    assert "have changed since" in signed_in.get(run.get_absolute_url()).text
