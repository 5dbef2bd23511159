"""Figures printed in the papers, or recomputed from their equations by a separate program."""

from functools import cache, reduce
from pathlib import Path

import pytest

from methods import compute
from tests.studies import case

ROWS = [(Path(name).stem, row) for name, rows in case("expected").items() for row in rows]


@cache
def results(name):
    return compute(case(name))["assessments"]


@pytest.mark.parametrize(("name", "row"), ROWS, ids=[f"{name}:{row['path']}" for name, row in ROWS])
def test_expected_value(name, row):
    found = reduce(dict.__getitem__, row["path"].split("/"), results(name))
    is_exact = isinstance(row["value"], str | bool)
    assert found == (row["value"] if is_exact else pytest.approx(row["value"], rel=row["rel"], abs=0))
