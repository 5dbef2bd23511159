import copy
import json
from functools import cache, reduce
from operator import getitem

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methods import StudyError, compute, limits, parse_study, read_study
from methods.reading import anonymous_snapshot
from tests.studies import CASES, case, study

VALID = case("z-heart-one-condition")
FIRST = ("assessments", 0)
ANSWER = (*FIRST, "answers", 1)
TASK = (*FIRST, "setup", "tasks", "T1")


def changed(source, path, value):
    data = copy.deepcopy(source)
    reduce(getitem, path[:-1], data)[path[-1]] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("version",), 2, "version: version 2 is newer"),
        (("format",), "other", 'format: must be "hepanel-study", not "other"'),
        (("titel",), "x", "titel: unknown key"),
        (("title",), " ", "title: must not be empty"),
        (("title",), "a\x00b", "title: holds the control character U+0000"),
        (("title",), "a\uffffb", "title: holds the control character U+FFFF"),
        (("title",), "x" * 501, "title: is longer than the limit of 500 characters"),
        (("tasks", 1, "id"), "T1", 'tasks[1].id: duplicate id "T1"'),
        (("experts", 1, "id"), "E1", 'experts[1].id: duplicate id "E1"'),
        (("experts", 0, "weight"), float("nan"), "experts[0].weight: must be a finite number, not NaN"),
        (("experts", 0, "weight"), 0, "experts[0].weight: must be greater than 0, not 0"),
        (("experts",), [{"id": str(i)} for i in range(201)], "experts: has 201 entries; the limit is 200"),
        (("tasks",), [{"id": str(i), "name": "x"} for i in range(5001)], "tasks: has 5,001 tasks; the limit is 5,000"),
        ((*FIRST, "method"), "zheart", 'assessments[0].method: unknown method "zheart"'),
        ((*FIRST, "options"), {"beta": 2}, "options.beta: must be less than or equal to 1, not 2"),
        ((*FIRST, "options"), {"betta": 1}, "options.betta: unknown key"),
        ((*FIRST, "setup", "tasks", "T9"), {"gtt": "G"}, 'setup.tasks.T9: unknown task "T9"'),
        ((*TASK, "gtt"), "Z", 'setup.tasks.T1.gtt: unknown task type "Z"'),
        ((*TASK, "epcs"), [8, 39], 'setup.tasks.T1.epcs[1]: unknown condition "39"'),
        ((*TASK, "epcs"), [8, "8"], 'setup.tasks.T1.epcs[1]: duplicate condition "8"'),
        ((*TASK, "nominal"), 0.5, "T1.nominal: must lie within the type's bounds, 0.00008 to 0.009"),
        ((*TASK, "counts"), {"8": 2}, "T1.counts.8: only conditions 34 and 37"),
        ((*ANSWER, "expert"), "E9", 'answers[1].expert: unknown expert "E9"'),
        ((*ANSWER, "expert"), "E1", 'answers[1]: is a second answer by "E1"'),
        ((*ANSWER, "task"), "T2", 'answers[1].task: unknown task "T2"'),
        ((*ANSWER, "task"), None, "answers[1].task: is required"),
        ((*ANSWER, "item"), "9", 'answers[1].item: unknown item "9"'),
        ((*ANSWER, "value", "term"), "XL", 'answers[1].value: unknown word "XL"'),
        ((*ANSWER, "value"), "M", 'answers[1].value: must have the keys "term" and "confidence"'),
        (("assessments", 2, "answers", 0, "value"), True, "value: must be a number from 0 to 1, not true"),
        (("assessments", 2, "answers", 0, "value"), float("nan"), "value: must be a number from 0 to 1, not NaN"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 90 and value.isprintable() else "",
)
def test_a_fault_is_named_with_its_place(path, value, message):
    with pytest.raises(StudyError) as refusal:
        parse_study(changed(VALID, path, value))
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{\n"a": }', "line 2, column 6"),
        (b"[]", "not a study file"),
        (b'{"a": 1, "a": 2}', 'the key "a" stands twice'),
        (b"[" * 100_000, "limit of 40 levels"),
        (b'{"format": "hepanel-study", "x": ' + b"[" * 40 + b"]" * 40 + b"}", "limit of 40 levels"),
        (b"9" * 5000, "thousands of digits"),
        ('{\n"title": "Prüfung"}'.encode("cp1252"), "line 2: the text is not UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused(content, message):
    with pytest.raises(StudyError, match=message):
        read_study(content)


def test_a_file_past_the_size_limit_is_refused():
    with pytest.raises(StudyError, match="limit of 50 MB"):
        read_study(b" " * (limits.FILE_BYTES + 1))


def test_tasks_go_ten_levels_deep_and_no_further():
    def nested(levels):
        return {"id": f"T{levels}", "name": "x", "subtasks": [nested(levels - 1)] if levels > 1 else []}

    assert (
        compute(study("apj", [("E1", "T1", "hep", 0.1)], tasks=[nested(10)]))["assessments"]["a"]["total"]["hep"] == 0.1
    )
    with pytest.raises(StudyError, match="limit of 10 levels"):
        parse_study(study("apj", [], tasks=[nested(11)]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_encodings(encoding):
    assert (
        read_study(json.dumps(VALID | {"title": "Prüfung 试"}, ensure_ascii=False).encode(encoding)).title
        == "Prüfung 试"
    )


def test_a_snapshot_names_nobody_and_recomputes():
    source = changed(VALID, ("experts", 0), VALID["experts"][0] | {"name": "Shift lead", "email": "lead@example.org"})
    snapshot = anonymous_snapshot(parse_study(source))
    assert "lead" not in snapshot
    assert compute(json.loads(snapshot)) == compute(source)


def places(data, path=()):
    children = data.items() if isinstance(data, dict) else enumerate(data[:3]) if isinstance(data, list) else ()
    return [found for key, child in children for found in [(*path, key), *places(child, (*path, key))]]


ODD_VALUES = [
    None,
    True,
    0,
    1,
    -1,
    0.5,
    1e308,
    5e-324,
    10**400,
    float("inf"),
    "",
    "T1",
    "\ud800",
    [],
    [[]],
    {},
    {"a": 1},
]


@cache
def places_in(name):
    return st.sampled_from(places(case(name)))


@pytest.mark.parametrize("name", sorted({path.stem for path in CASES.iterdir()} - {"expected"}))
@settings(max_examples=150)
@given(data=st.data(), value=st.sampled_from(ODD_VALUES))
def test_a_mutated_study_gives_a_result_or_a_refusal(name, data, value):
    *path, last = data.draw(places_in(name))
    mutant = case(name)
    reduce(getitem, path, mutant)[last] = value
    try:
        results = compute(mutant)
    except StudyError as refusal:
        assert str(refusal).encode()  # noqa: PT017  Either outcome is right.
    else:
        json.dumps(results, allow_nan=False, ensure_ascii=False).encode()
        assert all(0 <= (result["total"]["hep"] or 0) <= 1 for result in results["assessments"].values())


@pytest.mark.parametrize(
    ("tasks", "message"), [("{}," * 5000, "has 5,001 tasks"), ("[]," * 4_000_000, "objects and lists")], ids=len
)
def test_too_much_is_refused_before_it_is_looked_at(tasks, message):
    with pytest.raises(StudyError, match=message):
        read_study(f'{{"format": "hepanel-study", "tasks": [{tasks}{{}}]}}'.encode())
