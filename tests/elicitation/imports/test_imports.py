import io
import re
from pathlib import Path

import openpyxl
import pytest
from django.urls import reverse

from elicitation.imports import uploads
from elicitation.imports.answers import AnswerImport
from elicitation.imports.targets import find_import
from elicitation.models import Answer
from elicitation.refusal import Refusal
from elicitation.services import rounds, studies, tasks
from elicitation.sheets.decisions import Choices
from methods import parse_study
from methods.registry import METHODS
from tests.any_method import answered
from tests.elicitation.cast import Respondent, finished_run, open_assessment, results_of, stored_study
from tests.elicitation.sheets.tables import as_csv, as_xlsx
from tests.studies import case, study

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

SETUP = (Path(__file__).parents[2] / "files" / "de-energization-setup.csv").read_bytes()


def bring(stored, kind, content, *settle, **choices):
    def find():
        return find_import(stored, kind, stored.assessments.first().pk if kind == "answers" else None)

    content, user = content.encode() if isinstance(content, str) else content, stored.memberships.get().user
    return uploads.import_table(user, stored, find, content, Choices(**choices).settling(settle))[0].counts


def refused(stored, kind, content):
    before = studies.export_study(stored), stored.audit_entries.count()
    with pytest.raises(Refusal) as caught:
        bring(stored, kind, content)
    assert (studies.export_study(stored), stored.audit_entries.count()) == before
    return str(caught.value)


def outline(stored):
    def shape(tasks):
        return [(task["name"], shape(task["subtasks"])) if "subtasks" in task else task["name"] for task in tasks]

    return shape(studies.export_study(stored)["tasks"])


def indent(book, sheet):
    for row, name, level in ((2, "Close", 1), (3, "Lock", 1), (4, "Tag", 2)):
        sheet.write(row, 0, name, book.add_format({"indent": level}))


HIERARCHIES = {
    "parent ids": "id,name,parent\nA,Isolate,\nB,Close,A\nC,Lock,a\nD,Tag,C\nE,Drain,",
    "parent names, children first": "Name;Part of\nTag;Lock\nClose;Isolate\nLock;Isolate\nIsolate;\nDrain;",
    "indented": "Task\nIsolate\n  Close\n  Lock\n    Tag\n Drain",
    "indented in Excel": as_xlsx([["Task"], ["Isolate"], [], [], [], ["Drain"]], indent),
    "numbered ids": "No.\tTask\n1.\tIsolate\n1.1\tClose\n1.2\tLock\n1.2.1\tTag\n2\tDrain",
    "numbered in Excel": as_xlsx(
        [["id", "name"], [1, "Isolate"], [1.1, "Close"], [1.2, "Lock"], ["1.2.1", "Tag"], [2, "Drain"]]
    ),
    "numbered names": "Task\n۱ Isolate\n۱.۱ Close\n۱.۲ Lock\n۱.۲.۱ Tag\n۲ Drain",
    "numbered with decimal commas": "Step;Description\n1;Isolate\n1,1;Close\n1,2;Lock\n1.2.1;Tag\n2;Drain",
    "numbered from 1.0": "Step,Task\n1.0,Isolate\n1.1,Close\n1.2,Lock\n1.2.1,Tag\n2.0,Drain",
    "levels": "level,name\n1,Isolate\n2,Close\n2,Lock\n3,Tag\n1,Drain",
    "a column for each level": "Task,Subtask,Sub-subtask\nIsolate,Close,\nIsolate,Lock,Tag\nDrain,,",
    "merged, as text": "Task,Subtask,Sub-subtask\nIsolate,Close,\n,Lock,Tag\nDrain,,",
    "merged": as_xlsx(
        [["Task", "Subtask", "Sub-subtask"], ["", "Close"], ["", "Lock", "Tag"], ["Drain"]],
        lambda book, sheet: sheet.merge_range("A2:A3", "Isolate"),
    ),
}


@pytest.mark.parametrize("form", HIERARCHIES)
def test_every_form_of_hierarchy_gives_the_same_tree_and_importing_it_again_changes_nothing(empty, form):
    assert bring(empty, "tasks", HIERARCHIES[form]) == {"add": 5, "replace": 0, "keep": 0}
    assert outline(empty) == [("Isolate", ["Close", ("Lock", ["Tag"])]), "Drain"]
    assert bring(empty, "tasks", HIERARCHIES[form]) == {"add": 0, "replace": 0, "keep": 5}
    assert not empty.assessments.exists()


def test_parents_that_are_only_named_are_made(empty):
    bring(empty, "tasks", "group,name\nIsolate,Close\n,Lock\nDrain,Open")
    assert outline(empty) == [("Isolate", ["Close", "Lock"]), ("Drain", ["Open"])]


@pytest.mark.parametrize(("choice", "tree"), [("top", [("A", ["B"]), "C"]), ("above", [("A", ["B", "C"])])])
def test_an_empty_parent_that_could_be_a_merged_one_is_asked_about(empty, choice, tree):
    table = "parent,name\n,A\nA,B\n,C"
    assert "row 4, column A: say whether" in refused(empty, "tasks", table)
    bring(empty, "tasks", table, f"blank-parent:{choice}")
    assert outline(empty) == tree


def test_the_power_lines_setup(empty):
    bring(empty, "tasks", SETUP)
    exported = studies.export_study(empty)
    assert [len(task["subtasks"]) for task in exported["tasks"]] == [
        len(one["subtasks"]) for one in case("roll-up-complete")["tasks"]
    ]
    assert exported["assessments"][0]["setup"]["tasks"]["T1"] == {"gtt": "G", "epcs": [8, 16, 29]}
    assert len(exported["assessments"][0]["setup"]["tasks"]) == 26


@pytest.mark.parametrize("cell", ["EPC 8, 16, 29", "8,16,29", "epc8; EPC16; EPC-29", "۸، ۱۶، ۲۹", "8, 16 and 29"])
def test_conditions_as_people_list_them(empty, cell):
    bring(empty, "tasks", as_csv([["Subtask", "GTT", "EPCs"], ["Close", "type g", cell]]))
    assert empty.assessments.get().setup == {"tasks": {"T1": {"gtt": "G", "epcs": [8, 16, 29]}}}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,name\nA,One\na,Two", "row 3, column A: row 2 has the id a already"),
        (as_xlsx([["id", "name"], [1.1, "One"], [1.10, "Ten"]]), "makes 1.1 of 1.10"),
        ("id;name\n1;One\n01. Feb;Two", "row 3, column A: “01. Feb” is a date"),
        ("id,name\n1,One\n1.1,Two\n2.1,Three", "there is no task 2 for 2.1"),
        ("id,name,parent\nA,One,B\nB,Two,A", "row 2, column C: it is part of itself"),
        ("id,name,parent\nDE1,One,\nB,Two,DE1\nC,Three,DE11", 'unknown parent "DE11"; the nearest is "DE1"'),
        ("name\n" + "".join(f"{'  ' * level}Step\n" for level in range(11)), "row 12: it is part of itself, or nested"),
        ("name\nOne\n      Two\n  Three", "row 4, column A: it is indented like no task above"),
        ("name,gtt,epcs\nOne,G,8 39", 'row 2, column C: unknown error-producing condition "39"'),
        ("name,gtt,epcs\nOne,G,8 8", 'column C: epcs duplicate condition "8"'),
        ("name,gtt,epcs\nOne,,8", "row 2, column B: gtt is required"),
        (as_xlsx([["name", "gtt", "epcs"], ["One", "G", 8.16]]), "column C: this is the number 8.16"),
        ("name,gtt\nOne,G\n  Two,G", "row 2, column B: T1 has subtasks"),
        ("name\n" + "x" * 501, "row 2, column A: is longer than the limit of 500"),
        ("name\n" + "Step\n" * 5001, "limit of 5,000 tasks"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "workbook",
)
def test_a_table_of_tasks_that_is_refused(empty, table, message):
    assert message in refused(empty, "tasks", table)


def test_an_import_of_tasks_cannot_cut_off_or_revive_answers(owner):
    stored = stored_study(owner, answered("apj"))
    assert "experts have answered for T1" in refused(stored, "tasks", "name,parent,gtt\nPart,T1,G")
    assert "would pass to another task" in refused(stored, "tasks", "id,name\nT1,Get a permit\nT3,Step T1")
    tasks.delete_task(owner, stored.tasks.get(key="T2"))
    assert "deleted had the id T2" in refused(stored, "tasks", "id,name\nT2,Other work")


def test_experts_are_added_and_then_known_by_address_or_name(empty):
    table = "Name;E-mail;Job;Years;Degree\nFitter;fitter@example.org;Technician;7,5;High school\nPlanner;;;;PhD"
    assert bring(empty, "experts", table)["add"] == 2
    assert bring(empty, "experts", "name,email,weight\nplanner,,2\nSenior fitter,FITTER@example.org,")["replace"] == 2
    assert studies.export_study(empty)["experts"] == [
        {"id": "E1", "name": "Senior fitter", "email": "FITTER@example.org", "position": "technician"}
        | {"service_years": 7.5, "education": "high-school"},
        {"id": "E2", "name": "planner", "weight": 2, "education": "doctorate"},
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,position\nFitter,Enginer", 'row 2, column B: unknown position "Enginer"; the nearest is "engineer"'),
        ("name,email\nFitter,nowhere", "row 2, column B: “nowhere” is no email address"),
        ('name,weight\nFitter,"1,250"', "could mean 1.250 or 1250"),
        ("name,weight\nFitter,30%\nPlanner,70", "row 3, column B: “70”: give all the weights as percentages"),
        ("name,weight\nFitter,0", "row 2, column B: must be greater than 0"),
        ("name\nFitter\nfitter", "row 3, column A: this expert stands in row 2 already"),
        ("name\n" + "".join(f"Fitter {n}\n" for n in range(201)), "limit of 200 experts"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_of_experts_that_is_refused(empty, table, message):
    assert message in refused(empty, "experts", table)


def test_a_methods_own_limit_holds_too(owner):
    stored = stored_study(owner, study("plts-cream", []))
    assert "30" in refused(stored, "experts", "name\n" + "".join(f"Fitter {n}\n" for n in range(29)))


def answers_of(stored, without=()):
    answers = parse_study(studies.export_study(stored)).assessments[0].answers
    return {(one.expert, one.task, one.item, one.round): one.model_dump(exclude=set(without)) for one in answers}


def unanswered(owner, source):
    return stored_study(owner, source | {"assessments": [source["assessments"][0] | {"answers": []}]})


@pytest.mark.parametrize("method", METHODS)
def test_exported_answers_import_again_unchanged(owner, signed_in, method):
    source = answered(method)
    given = source["assessments"][0]["answers"]
    given[0] |= {"comment": "=1+2", "hidden": True, "firm": True}
    given[1] |= {"comment": "'-5; or\n“so”", "value": None, "on_paper": True}
    given.append(given[2] | {"round": 2})
    stored = stored_study(owner, source)
    run = finished_run(owner, stored).get_absolute_url()
    for file in ("answers.csv", "answers.csv?decimal-comma", "results.xlsx"):
        content, other = signed_in.get(run + file).content, unanswered(owner, source)
        assert bring(other, "answers", content)["add"] == len(given)
        assert answers_of(other) == answers_of(stored)
        assert bring(stored, "answers", content)["keep"] == len(given)


@pytest.mark.parametrize("method", METHODS)
def test_the_wide_template_and_an_experts_workbook_carry_every_kind_of_answer(owner, method):
    stored, other = stored_study(owner, answered(method)), unanswered(owner, answered(method))
    export = AnswerImport(stored, stored.assessments.get())
    study_column = 9 + 3 * (method == "z-heart")
    bring(other, "answers", export.template(), roles={study_column: "ignore"})
    assert answers_of(other, ["on_paper"]) == answers_of(stored, ["on_paper"])
    workbook = export.questionnaire(stored.experts.get(key="E2"))
    assert bring(stored, "answers", workbook)["keep"] == sum(key[0] == "E2" for key in answers_of(stored))
    assert "made for another study" in refused(other, "answers", workbook)


@pytest.mark.parametrize("kind", ["tasks", "experts"])
def test_a_template_imports_again_unchanged(owner, empty, kind):
    parts = [{"id": "1.1", "name": "=1+2"}, {"id": "1.10", "name": "<r>x</r>"}]
    tree = [{"id": "1", "name": "Pair", "logic": "parallel", "dependence": "low", "subtasks": parts}, "T2"]
    setup = {"tasks": {"1.10": {"gtt": "G", "epcs": [37, 8], "nominal": 0.001, "counts": {"37": 2}}}}
    panel = [{"id": "X", "name": "Fitter", "weight": 2.5, "service_years": 0, "education": "high-school"}]
    stored = stored_study(owner, study("z-heart", [], tasks=tree, setup=setup, experts=panel))
    bring(empty, kind, find_import(stored, kind).template())
    found, expected = studies.export_study(empty), studies.export_study(stored)
    assert found[kind] == expected[kind]
    assert [one["setup"] for one in found["assessments"]] == [setup] * (kind == "tasks")


def test_a_workbook_offers_lists_and_holds_nobody_elses_answers(owner):
    answers = [("E1", "T1", "C1", "efficient", {"comment": "Planted"})]
    stored = stored_study(owner, study("cream", answers))
    book = openpyxl.load_workbook(
        io.BytesIO(AnswerImport(stored, stored.assessments.get()).questionnaire(stored.experts.last()))
    )
    rule = book.active.data_validations.dataValidation[0]
    offered = [cell.value for cell in book["Lists"][rule.formula1.partition("!")[2]][0]]
    assert offered == ["Deficient", "Inefficient", "Efficient", "Very efficient", "Cannot judge"]
    assert not {"Planted", "Efficient"} & {cell for row in book.active.values for cell in row}


def test_an_import_leaves_drafts_alone_and_keeps_what_it_replaces(owner):
    assessment = open_assessment(owner, "heart")
    expert = Respondent(assessment)
    expert.save("T1", "8", number="0.1", comment="Mine")
    expert.save("T1", "16", number="0.2")
    assert bring(assessment.study, "answers", "expert,task,item,value\nE1,T1,8,0.9")["replace"] == 1
    assert [(one["value"], one["comment"]) for one in answers_of(assessment.study).values()] == [(0.9, "Mine")]
    assert assessment.study.audit_entries.last().detail["replaced"] == [["E1", "T1", "8", 0.1]]
    assert expert.save("T1", "8", revision=1, number="0.3")["outcome"] == "conflict"
    assert expert.save("T1", "16", revision=1, number="0.3")["outcome"] == "saved"
    assert "on-paper" in [one["code"] for one in results_of(finished_run(owner, assessment.study))["notices"]]


def test_an_empty_cell_beside_a_comment_erases_no_answer(owner):
    stored = stored_study(owner, answered("heart"))
    assert "empty beside a comment" in refused(stored, "answers", "expert,task,item,value,comment\nE1,T1,8,,Ask again")


def test_a_template_belongs_to_its_round(owner):
    stored = stored_study(owner, answered("heart"))
    first = AnswerImport(stored, stored.assessments.get()).template()
    rounds.start_round(owner, stored.assessments.get(), 1)
    assert bring(stored, "answers", first) == {"add": 0, "replace": 0, "keep": 9}
    assert "holds no answer" in refused(stored, "answers", AnswerImport(stored, stored.assessments.get()).template())


def test_a_round_that_is_over_takes_no_other_answers(owner):
    assessment = open_assessment(owner, "heart")
    rounds.start_round(owner, assessment, 1)
    assert "only round 2 takes" in refused(assessment.study, "answers", "expert,task,item,value,round\nE1,T1,8,1,1")


def test_the_preview_changes_nothing_and_an_import_does_only_what_it_showed(owner, signed_in):
    assessment = open_assessment(owner, "heart")
    start = reverse("import-answers", args=[assessment.study_id, assessment.pk])
    address = signed_in.post(start, {"cells": "expert\ttask\titem\tvalue\r\nE1\tT1\t8\t40%"}).url

    def seen():
        return {"seen": re.search(r'name="seen" value="(\w+)"', signed_in.get(address).text)[1]}

    earlier = seen()
    assert not Answer.objects.exists()
    Respondent(assessment).save("T1", "8", number="0.1")
    assert "changed since the preview" in signed_in.post(address, earlier).text
    assert "0 added, 1 replaced" in signed_in.post(address, seen(), follow=True).text
    assert Answer.objects.get().value == 0.4
    assert not assessment.study.uploads.exists()
