"""Each kind of question, through each way in and out: widget, cell, workbooks and the answers CSV."""

from html.parser import HTMLParser
from pathlib import Path

import pytest
from django.template import Engine

from elicitation.imports.answers import AnswerImport
from elicitation.models import Answer
from elicitation.models.studies import Language
from elicitation.services import rounds, studies
from methods import compute, kinds, parse_study
from methods.agreement import disagreement
from methods.plugins.heart.linguistic import CONFIDENCES, TERMS
from methods.questions import Question
from methods.reading import anonymous_snapshot
from methods.registry import METHODS
from methods.working import Outcome, TaskOutcome
from reports.exports.files import EXPORTS, Choices
from reports.report import build_report
from tests.elicitation.cast import Respondent, stored_study
from tests.elicitation.imports.test_imports import bring
from tests.elicitation.kinds.three_numbers import ThreeNumbers
from tests.files.worst_case import WorstCase
from tests.studies import study

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

LEVELS = {"s0": "Low", "s1": "Medium", "s2": "High"}
# Each with answers of all the shapes that it has.
SAMPLES = [
    (kinds.Number(0, 100, "A score"), [0, 6.125, 100]),
    (kinds.ErrorProbability(), [1, 1 / 3, 2e-12]),
    (kinds.Rating(0, 1, "", {0: "Never", 0.5: "Half the time", 1: "Always"}), [0, 0.5, 0.123]),
    (TERMS, ["VL", "MH", "H"]),
    (kinds.WordOrNumber(LEVELS, 8, 14), ["s0", 8, 12.125]),
    (kinds.WordWithConfidence(TERMS, CONFIDENCES), [{"term": t, "confidence": c} for t, c in ("LH", "HL", "MM")]),
    (kinds.Belief(LEVELS), [{"s1": 1}, {"s0": 0.35, "s2": 0.65}, {"s2": 0.6}]),
    (kinds.Pairwise("Noise", "روشنایی"), [1, 9, "1/7", [0.5, 1, 2]]),
    (kinds.Level({"poor": "Poor", "nominal": "Nominal"}, meanings={"poor": "It hinders."}), ["poor", "nominal"]),
    (kinds.PlausibleRange(), [[1e-9, 1 / 3, 1], {"low": 0.001, "best": 0.002, "high": 0.1, "confidence": 0.55}]),
    (kinds.PlausibleRange("uniform", "%"), [[-2.5, 0, 1500], {"low": 1, "best": 6.125, "high": 9, "confidence": 1}]),
    (ThreeNumbers(), [[0.001, 0.01, 0.1], [0, 0, 1], [0.25, 0.5, 0.75]]),
]


class AskingOneKind(WorstCase):
    def __init__(self, kind, **details):
        self.kind = kind
        self.details = details

    def questions(self, plan):
        return [Question(task.id, "q", "Subject", "Prompt", self.kind, **self.details) for task in plan.tasks]

    def compute(self, plan, panel, progress):
        return Outcome({task.id: TaskOutcome(0.1) for task in plan.tasks})


class FilledFields(HTMLParser):
    """What a browser would send from a page."""

    def __init__(self, page):
        super().__init__()
        self.sent = {}
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        is_unticked = found.get("type") in ("radio", "checkbox") and "checked" not in found
        if tag == "input" and found.get("name", "").startswith("q") and not is_unticked:
            self.sent[found["name"]] = found.get("value", "on")


@pytest.fixture(params=SAMPLES, ids=lambda sample: type(sample[0]).__name__)
def source(request, monkeypatch):
    """A task for each sample answer, and one that cannot be judged."""
    kind, values = request.param
    monkeypatch.setitem(METHODS, "worst-case", AskingOneKind(kind))
    answers = [("E1", f"T{number}", "q", value) for number, value in enumerate([*values, None], 1)]
    return study("worst-case", answers, tasks=[task for _expert, task, *_ in answers], experts=["E1"])


def unanswered(owner, source):
    return stored_study(owner, source | {"assessments": [source["assessments"][0] | {"answers": []}]})


def values_in(source):
    return {answer["task"]: answer["value"] for answer in source["assessments"][0]["answers"]}


def subclasses(parent):
    return {found for child in parent.__subclasses__() for found in (child, *subclasses(child))}


def test_every_kind_has_samples():
    assert {type(kind) for kind, _values in SAMPLES} == subclasses(kinds.Kind)


@pytest.mark.parametrize(("kind", "values"), SAMPLES)
def test_different_answers_lie_apart_and_read_differently(kind, values):
    parsed = [kind.parse(value) for value in values]
    assert 0 < disagreement(kind, parsed) <= 1
    assert disagreement(kind, parsed[:1] * 3) == 0
    assert len({kind.describe(value) for value in parsed}) == len(parsed)
    assert sum(share for _label, share in kind.shares(parsed)) == pytest.approx(1, rel=1e-12)


def test_what_the_widget_shows_is_saved_as_the_same_answer(owner, source, monkeypatch):
    # Not through the settings, which would have every template compiled again.
    engine = Engine.get_default()
    monkeypatch.setattr(engine, "dirs", [*engine.dirs, Path(__file__).parent / "templates"])
    shown = stored_study(owner, source).assessments.get()
    blank = unanswered(owner, source).assessments.get()
    for assessment in (shown, blank):
        rounds.open_questionnaire(owner, assessment)
    reader = Respondent(shown)
    writer = Respondent(blank)
    reader.client.post(reader.url("review"), {"change": ""})
    for number in range(1, len(source["tasks"]) + 1):
        sent = FilledFields(reader.client.get(reader.url("questions", number)).text).sent
        assert writer.client.post(writer.url("questions", number), sent).status_code == 302
    saved = Answer.objects.filter(response__round__assessment=blank)
    assert dict(saved.values_list("task_key", "value")) == values_in(source)


def test_the_template_workbook_reads_back(owner, source):
    stored = stored_study(owner, source)
    template = AnswerImport(stored, stored.assessments.get()).template()
    Answer.objects.all().delete()
    bring(stored, "answers", template)
    assert values_in(studies.export_study(stored)) == values_in(source)


@pytest.mark.parametrize("language", Language.values)
def test_an_experts_workbook_reads_back_in_any_language(owner, source, language):
    stored = stored_study(owner, source | {"language": language})
    workbook = AnswerImport(stored, stored.assessments.get()).questionnaire(stored.experts.get())
    Answer.objects.all().delete()
    bring(stored, "answers", workbook)
    assert values_in(studies.export_study(stored)) == values_in(source)


@pytest.mark.parametrize("decimal_comma", [False, True])
def test_the_answers_csv_reads_back(owner, source, decimal_comma):
    report = build_report(anonymous_snapshot(parse_study(source)), compute(source))
    other = unanswered(owner, source)
    bring(other, "answers", EXPORTS["answers-csv"].write(report, Choices(decimal_comma=decimal_comma)))
    assert values_in(studies.export_study(other)) == values_in(source)


def test_a_private_question_is_asked_once_and_never_shown_to_the_panel(owner, monkeypatch):
    monkeypatch.setitem(METHODS, "worst-case", AskingOneKind(TERMS, is_private=True))
    answers = [(expert, "T1", "q", "H", {"comment": "Planted remark"}) for expert in ("E1", "E2", "E3")]
    assessment = stored_study(owner, study("worst-case", answers, experts=["E1", "E2", "E3", "E4"])).assessments.get()
    rounds.start_round(owner, assessment, after=1)
    answered = Respondent(assessment, "E1")
    assert answered.client.get(answered.url("review")).context["questionnaire"].questions == []
    latecomer = Respondent(assessment, "E4")
    page = latecomer.client.get(latecomer.url("questions", 1))
    assert [(item.spread, item.comments) for item in page.context["page"].items] == [([], [])]
    assert "No other expert is shown it" in page.text
