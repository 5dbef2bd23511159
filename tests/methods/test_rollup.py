from fractions import Fraction
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods import compute
from methods.rollup import combine
from tests.studies import assess, case, codes

K = {"zero": 0, "low": Fraction(1, 20), "moderate": Fraction(1, 7), "high": Fraction(1, 2), "complete": 1}
HEPS = st.lists(st.floats(-18, 0).map(lambda power: 10**power), min_size=1, max_size=8)
TREE = [{"id": "P", "name": "Parent", "subtasks": [{"id": "T1", "name": "One"}, {"id": "T2", "name": "Two"}]}, "T3"]


@given(HEPS, st.sampled_from(list(K)))
def test_both_formulas_hold_in_exact_arithmetic(heps, dependence):
    k, exact = K[dependence], sorted(map(Fraction, heps))
    series = 1 - (1 - exact[-1]) * prod(k + (1 - k) * (1 - p) for p in exact[:-1])
    parallel = exact[0] * prod(k + (1 - k) * p for p in exact[1:])
    assert combine(heps, "series", dependence) == pytest.approx(float(series), rel=1e-12, abs=0)
    assert combine(heps, "parallel", dependence) == pytest.approx(float(parallel), rel=1e-12, abs=0)


@pytest.mark.parametrize("name", ["roll-up-complete", "roll-up-independent"])
def test_the_total_is_also_given_under_both_extremes(name):
    total = compute(case(name))["assessments"]["printed"]["total"]
    assert total["by_dependence"] == pytest.approx({"zero": 0.312714, "complete": 0.0753}, rel=1e-5)


def test_each_level_uses_its_own_logic():
    tree = [TREE[0] | {"logic": "parallel", "dependence": "high"}, "T3"]
    result = assess("apj", [("E1", "T1", "hep", 0.1), ("E1", "T2", "hep", 0.2), ("E1", "T3", "hep", 0.5)], tasks=tree)
    assert result["tasks"]["P"]["hep"] == pytest.approx(0.1 * 0.6, rel=1e-12)
    assert result["total"]["hep"] == pytest.approx(1 - 0.94 * 0.5, rel=1e-12)


def test_a_missing_hep_leaves_none_above_it():
    result = assess("apj", [("E1", "T1", "hep", 0.1), ("E1", "T3", "hep", 0.5)], tasks=TREE)
    assert {task: found["hep"] for task, found in result["tasks"].items()} == {
        "P": None,
        "T1": 0.1,
        "T2": None,
        "T3": 0.5,
    }
    assert result["total"]["hep"] is None


def test_a_task_that_is_not_covered_is_listed_and_left_out():
    result = assess("apj", [("E1", "T3", "hep", 0.5)], tasks=TREE, setup={"tasks": {"T3": {}}})
    assert (list(result["tasks"]), result["not_assessed"], result["total"]["hep"]) == (["T3"], ["T1", "T2"], 0.5)
    assert "not-assessed" in codes(result)


def test_covering_nothing_gives_no_total():
    result = assess("z-heart", [], setup={"tasks": {}})
    assert result["total"]["hep"] is None
    assert "nothing-assessed" in codes(result)
