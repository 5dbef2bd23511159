"""A run from the browser gets its ranges unasked, and shows its first results if they take long."""

import json
import time

import pytest
from django.urls import reverse

from elicitation.jobs import computing
from elicitation.models import Run
from elicitation.services import runs
from tests.elicitation.cast import Respondent, finished_run, open_assessment, results_of, stored_study
from tests.studies import study

TWO_ESTIMATES = study("apj", [("E1", "T1", "hep", 0.001), ("E2", "T1", "hep", 0.002)])


def started(signed_in, stored):
    signed_in.post(reverse("start-run", args=[stored.pk]))
    return stored.runs.first()


def execute_until_first_results(run, then):
    """`then` is called once, while the worker is busy with the ranges."""
    pending = [then]

    def look():
        if pending and Run.objects.get(pk=run.pk).awaits_ranges:
            pending.pop()()
        return False

    computing.execute_run(run.pk, look)
    assert not pending
    return Run.objects.get(pk=run.pk)


@pytest.fixture
def slow(owner, signed_in, monkeypatch):
    """A run whose ranges never come: the real computing process is not heard after its first results."""
    monkeypatch.setattr(computing, "_BEAT_SECONDS", 0.05)
    listen = computing.calculator.next_reply

    def until_first_results(seconds):
        reply = listen(seconds)
        if reply and reply.kind == "first":
            monkeypatch.setattr(computing.calculator, "next_reply", time.sleep)
        return reply

    monkeypatch.setattr(computing.calculator, "next_reply", until_first_results)
    return started(signed_in, stored_study(owner, TWO_ESTIMATES))


def test_a_run_from_the_browser_has_its_ranges_unasked(owner, signed_in):
    run = started(signed_in, stored_study(owner, TWO_ESTIMATES))
    computing.execute_run(run.pk)
    page = signed_in.get(run.get_absolute_url()).text
    assert "<strong>1.59 × 10⁻⁴</strong> to <strong>0.0126</strong>" in page
    assert Run.objects.get().first_results == ""


def test_first_results_can_be_read_but_not_downloaded_and_are_kept_without_ranges(signed_in, slow):
    seen = {}

    def look_and_stop():
        seen["total"] = json.loads(Run.objects.get().first_results)["assessments"]["a"]["total"]["hep"]
        page = signed_in.get(slow.get_absolute_url()).text
        assert "still being worked out" in page
        assert "Total human error probability" in page
        assert "Download PDF" not in page
        assert signed_in.get(reverse("run-working", args=[slow.pk, 1, 1])).status_code == 200
        assert signed_in.get(reverse("run-csv", args=[slow.pk])).status_code == 404
        signed_in.post(reverse("cancel-run", args=[slow.pk]))

    run = execute_until_first_results(slow, look_and_stop)
    assert (run.status, run.uncertainty, results_of(run)["total"]["hep"]) == ("done", False, seen["total"])
    assert "This run has no ranges" in signed_in.get(run.get_absolute_url()).text


def test_the_time_limit_costs_only_the_ranges(settings, slow):
    run = execute_until_first_results(slow, lambda: setattr(settings, "RUN_SECONDS", 0))
    assert run.status == "done"
    assert "time limit" in run.notices[-1]["message"]


def test_ranges_give_way_to_a_run_that_has_nothing_to_show(owner, slow):
    other = stored_study(owner, study("apj", [("E1", "T1", "hep", 0.1)]))
    run = execute_until_first_results(slow, lambda: runs.start_run(owner, other))
    assert (run.status, run.attempts, run.awaits_ranges) == ("queued", 0, True)
    assert computing.oldest_waiting() == other.runs.get().pk


def test_a_run_says_whom_its_open_round_was_waiting_for(owner, signed_in):
    assessment = open_assessment(owner, "apj", setup={}, tasks=["T1"], experts=["E1", "E2", "E3"])
    expert = Respondent(assessment)
    expert.save("T1", "hep", number="0.01")
    expert.submit()
    run = finished_run(owner, assessment.study)
    assert [notice["code"] for notice in run.notices] == ["round-open"]
    page = signed_in.get(run.get_absolute_url()).text
    assert "waiting for E2 and E3" in page
    assert "<strong>1 of 3</strong>" in page
    assessment.rounds.update(is_open=False)
    assert finished_run(owner, assessment.study).notices == []
