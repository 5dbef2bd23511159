"""Two runs side by side, with what changed between them."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from pydantic_core import from_json

from methods.notation import isolated, listing
from methods.preparation import Prepared, prepare_study
from methods.reading import parse_shape
from methods.study import Study, walk
from methods.working import Column, Table, change
from reports.report import Json, Report, Section

MOST_ANSWERS_SHOWN = 200


class Changes(NamedTuple):
    title: str
    lines: list[str]
    tables: list[Json]


def compare_runs(earlier: Report, later: Report) -> list[Changes]:
    """First the study's own changes, then those of each assessment that both runs have."""
    studies = _without_shared_answers(earlier.snapshot, later.snapshot)
    lines = list(_study_changes(*studies))
    if earlier.results["software"] != later.results["software"]:
        lines.append(_("The version of HEPanel differs."))
    found = [Changes(_("The study"), lines, [])]
    before, after = ({one.assessment.id: one for one in prepare_study(study)} for study in studies)
    sections = {section.assessment.id: section for section in earlier.sections}
    for section in later.sections:
        if (key := section.assessment.id) in sections:
            tables = [_hep_table(sections[key], section), _answer_table(before[key], after[key])]
            lines = list(_assessment_changes(before[key], after[key]))
            found.append(Changes(section.title, lines, [table.as_json() for table in tables if table.rows]))
    return found


def _without_shared_answers(*snapshots: str) -> list[Study]:
    """Most answers are the same in both, and checking them again would take most of the time."""
    files = [from_json(snapshot) for snapshot in snapshots]
    given: list[dict[tuple[Any, ...], list[Json]]] = [{}, {}]
    for file, answers in zip(files, given, strict=True):
        for assessment in file["assessments"]:
            for one in assessment["answers"]:
                answers.setdefault((assessment["id"], one["expert"], one.get("task"), one["item"]), []).append(one)
    for file, own, other in zip(files, given, reversed(given), strict=True):
        differing = [(key[0], one) for key, rounds in own.items() if rounds != other.get(key) for one in rounds]
        for assessment in file["assessments"]:
            assessment["answers"] = [one for key, one in differing if key == assessment["id"]]
    return list(map(parse_shape, files))


def _differences(what: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    for wording, keys in (
        (_("%(what)s added: %(keys)s."), [key for key in after if key not in before]),
        (_("%(what)s removed: %(keys)s."), [key for key in before if key not in after]),
        (_("%(what)s changed: %(keys)s."), [key for key in after if key in before and before[key] != after[key]]),
    ):
        if keys:
            yield wording % {"what": what, "keys": listing(keys)}


def _study_changes(before: Study, after: Study) -> Iterator[str]:
    def tasks(study: Study) -> Json:
        return {
            task.id: (task.name, task.logic, task.dependence, {part.id for part in task.subtasks})
            for _path, task in walk(study.tasks)
        }

    if (before.logic, before.dependence) != (after.logic, after.dependence):
        yield _("The logic or dependence of the whole job changed.")
    yield from _differences(_("Tasks"), tasks(before), tasks(after))
    yield from _differences(_("Experts"), *({one.id: one for one in study.experts} for study in (before, after)))
    yield from _differences(
        _("Assessments"), *({one.id: one.method for one in study.assessments} for study in (before, after))
    )


def _assessment_changes(before: Prepared, after: Prepared) -> Iterator[str]:
    both = (before, after)
    yield from _differences(_("Options"), *(one.plan.options.model_dump() for one in both))
    setups = [one.plan.setup.model_dump() for one in both]
    covered = [
        {task.id: (setup.get("tasks") or {}).get(task.id) for task in one.plan.tasks}
        for one, setup in zip(both, setups, strict=True)
    ]
    yield from _differences(_("Assessed tasks"), *covered)
    if setups[0] | {"tasks": None} != setups[1] | {"tasks": None}:
        yield _("The setup that all its tasks share changed.")
    yield from _differences(_("Measures"), *({each.id: each for each in one.assessment.measures} for one in both))
    trust = [{each.key: one.panel.values(each) for each in one.panel.questions if each.about} for one in both]
    if trust[0] != trust[1]:
        yield _("The experts’ trust in each other changed.")


def _hep_table(before: Section, after: Section) -> Table:
    old, new = ({row.task.id: row for row in section.rows if row.result} for section in (before, after))
    rows = [[_("The whole job"), *_movement(before.total["hep"], after.total["hep"]), None, None]]
    for key, row in (new | old | new).items():
        both = [old.get(key), new.get(key)]
        rows.append(
            [row.label, *_movement(*(one.hep if one else None for one in both)), *(one and one.rank for one in both)]
        )
    columns = [Column(_("Task"), "text"), Column(_("Earlier HEP"), "hep"), Column(_("Later HEP"), "hep")]
    columns += [Column(_("Change"), "change"), Column(_("Earlier rank")), Column(_("Later rank"))]
    return Table(_("HEPs"), columns, rows)


def _movement(before: float | None, after: float | None) -> list[Any]:
    return [before, after, change(before, after)]


def _answer_table(before: Prepared, after: Prepared) -> Table:
    old, new = _answers_in_words(before), _answers_in_words(after)
    subjects = {one.key: one.subject for prepared in (before, after) for one in prepared.panel.questions}
    changed = [
        [expert, key[0], isolated(subjects[key]), *(said.get((expert, key), (None, None))[1] for said in (old, new))]
        for expert, key in old | new
        if old.get((expert, key), [...])[0] != new.get((expert, key), [...])[0]
    ]
    note = _("%(count)d in all.") % {"count": len(changed)}
    columns = [Column(label, "text") for label in (_("Expert"), _("Task"), _("Question"), _("Earlier"), _("Later"))]
    return Table(_("Answers that changed"), columns, changed[:MOST_ANSWERS_SHOWN], note)


def _answers_in_words(prepared: Prepared) -> dict[tuple[str, Any], tuple[Any, str]]:
    return {
        (expert, question.key): (
            said.value,
            _("Cannot judge") if said.value is None else question.kind.describe(said.value),
        )
        for question in prepared.panel.questions
        if not question.about
        for expert, said in prepared.panel.judgments[question.key].items()
    }
