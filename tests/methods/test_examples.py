import pytest

from methods import compute
from methods.examples import EXAMPLES, load_example
from methods.study import leaves


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_total_and_says_what_is_made_up(name):
    example = load_example(name)
    assert "made up" in example.description
    assert all(0 < result["total"]["hep"] <= 1 for result in compute(example)["assessments"].values())


def test_the_power_line_keeps_the_printed_answers():
    example = load_example("power-line")
    result = compute(example)["assessments"]["z"]
    assert (len(leaves(example.tasks)), len(example.experts)) == (26, 6)
    assert result["tasks"]["T1"]["details"]["apoa"]["8"] == pytest.approx(0.224354, rel=1e-5)
    assert result["total"]["hep"] == max(task["hep"] for task in result["tasks"].values())


def test_the_power_plant_gives_the_papers_figure_and_caps_it():
    task = compute(load_example("power-plant"))["assessments"]["mamdani"]["tasks"]["T1"]
    assert (task["hep"], task["details"]["uncapped"]) == (1, pytest.approx(213.7, rel=1e-3))
