import pytest

from methods.study import Expert
from methods.weights import profile_score
from tests.studies import assess, codes

ANSWERS = [("E1", "T1", "hep", 1e-2), ("E2", "T1", "hep", 1e-6)]
JUNIOR = {"position": "operator", "service_years": 0, "education": "high-school"}  # Scores 3.
SENIOR = {"position": "engineer", "service_years": 10, "education": "bachelor"}  # Scores 9.


@pytest.mark.parametrize(
    ("first", "second", "hep", "notices"),
    [
        ({"weight": 3, **JUNIOR}, {"weight": 1, **SENIOR}, 1e-3, []),
        (JUNIOR, SENIOR, 1e-5, []),
        ({"weight": 3, **JUNIOR}, SENIOR, 1e-5, ["weights-unused"]),
        (JUNIOR, {"position": "director"}, 1e-4, ["equal-weights"]),
    ],
)
def test_weights_come_from_the_analyst_then_the_profiles_then_nowhere(first, second, hep, notices):
    result = assess("apj", ANSWERS, experts=[{"id": "E1", **first}, {"id": "E2", **second}])
    assert result["total"]["hep"] == pytest.approx(hep, rel=1e-12)
    assert codes(result) == notices


@pytest.mark.parametrize(("years", "points"), [(5.9, 1), (6, 2), (9.9, 2), (10, 3), (19, 3), (20, 4), (29, 4), (30, 5)])
def test_bands_of_service(years, points):
    assert profile_score(Expert(id="E", position="director", service_years=years, education="doctorate")) == 10 + points


@pytest.mark.parametrize("order", [1, -1])
def test_the_latest_round_counts_question_by_question(order):
    answers = [("E1", "T1", "hep", 0.1), ("E1", "T2", "hep", 0.2), ("E1", "T1", "hep", 0.3, {"round": 2})]
    tasks = assess("apj", answers[::order], tasks=["T1", "T2"])["tasks"]
    assert (tasks["T1"]["hep"], tasks["T2"]["hep"]) == (0.3, 0.2)


def test_comments_and_cannot_judge_are_in_the_working():
    result = assess("apj", [("E1", "T1", "hep", 0.1), ("E2", "T1", "hep", None, {"comment": "Never seen it"})])
    assert result["tasks"]["T1"]["working"][-1]["rows"] == [["E2", "Chance of error", "Cannot judge", "Never seen it"]]


def test_an_expert_who_gave_nothing_is_named():
    notices = assess("apj", ANSWERS[:1])["notices"]
    assert {"code": "absent-experts", "message": "There are no answers from E2."} in notices
