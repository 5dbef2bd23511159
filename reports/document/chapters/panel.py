"""Who judged, how far they agreed, and what each round changed."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from methods.agreement import disagreements
from methods.notation import isolated
from methods.preparation import Prepared
from methods.questions import QuestionKey
from methods.study import Answer, Expert
from reports.document.blocks import Block, Heading, Items, Paragraph
from reports.document.fitting import table_of
from reports.document.method_tables import tables_for, with_chart, without_small_changes
from reports.document.subject import Subject
from reports.method_text import wording_parts
from reports.report import Section


def write(subject: Subject) -> Iterator[Block]:
    yield Heading(_("Panel, agreement and rounds"))
    experts = subject.report.study.experts
    if not experts:
        yield Paragraph(_("This study has no panel of experts, so there are no weights, agreement or rounds."))
        return
    yield from _members(subject, experts)
    yield from subject.by_section(_of_assessment)


def _members(subject: Subject, experts: Sequence[Expert]) -> Iterator[Block]:
    counted = [expert for expert in experts if not expert.excluded]
    sentences = [_("Experts on the panel: %(count)d.") % {"count": len(counted)}]
    if years := [expert.service_years for expert in counted if expert.service_years is not None]:
        sentences.append(_("Years of service: from %(least)g to %(most)g.") % {"least": min(years), "most": max(years)})
    profiles: dict[str, Counter[str]] = {
        _("Positions: %s."): Counter(expert.position for expert in counted if expert.position),
        _("Education: %s."): Counter(expert.education.replace("-", " ") for expert in counted if expert.education),
    }
    for wording, counts in profiles.items():
        if counts:
            sentences.append(wording % ", ".join(f"{name} ({count})" for name, count in counts.most_common()))
    sentences.append(_("Each HEP says how many of them answered for it."))
    yield Paragraph(" ".join(sentences))
    run = subject.report.run
    if run and run.names:
        yield Paragraph(_("Experts: %s.") % "; ".join(f"{key} {isolated(name)}" for key, name in run.names.items()))
    excluded = [expert for expert in experts if expert.excluded]
    if excluded and subject.is_brief:
        yield Paragraph(_("Further experts whose answers do not count: %d.") % len(excluded))
    elif excluded:
        columns = {
            _("Expert"): [expert.id for expert in excluded],
            _("Why their answers do not count"): [isolated(expert.excluded or "") for expert in excluded],
        }
        yield from table_of(columns, title=_("Excluded experts"))


def _of_assessment(subject: Subject, section: Section) -> Iterator[Block]:
    if section.assessment.judged_by == "analyst":
        yield Paragraph(_("The analyst gave the judgments, so there are no weights, agreement or rounds to report."))
        return
    if prepared := subject.prepared.get(section.assessment.id):
        yield from _rounds(prepared)
    scores = [] if subject.is_brief else tables_for(section, "scores")
    for table in scores + tables_for(section, "panel"):
        yield from with_chart(without_small_changes(table))
    for part in wording_parts(section):
        yield Heading(part.title, 3)
        yield Items(list(part.lines))


def _rounds(prepared: Prepared) -> Iterator[Block]:
    questions = {question.key: question for question in prepared.panel.job_questions}
    panel = set(prepared.panel.ids)
    by_round: dict[int, list[Answer]] = defaultdict(list)
    for answer in prepared.assessment.answers:
        if answer.expert in panel and (answer.task, answer.item) in questions:
            by_round[answer.round].append(answer)
    standing: dict[QuestionKey, dict[str | None, Any]] = defaultdict(dict)
    gaps: dict[QuestionKey, float] = {}
    rows = []
    for number, answers in sorted(by_round.items()):
        changed = 0
        for answer in answers:
            key = (answer.task, answer.item)
            value = None if answer.value is None else questions[key].kind.parse(answer.value)
            if standing[key].get(answer.expert, value) != value:
                changed += 1
            standing[key][answer.expert] = value
        asked = {(answer.task, answer.item) for answer in answers}
        # One that was asked again may be left with a single judgment, and so with no gap.
        gaps = {key: gap for key, gap in gaps.items() if key not in asked}
        gaps |= disagreements((questions[key] for key in asked), lambda question: standing[question.key].values())
        unjudged = sum(1 for answer in answers if answer.value is None)
        counts = [len({answer.expert for answer in answers}), len(asked), len(answers), unjudged, changed]
        apart = [f"{fmean(gaps.values()):.2f}", f"{max(gaps.values()):.2f}"] if gaps else ["–", "–"]
        rows.append([str(number), *(f"{count:,}" for count in counts), *apart])
    header = [_("Round"), _("Experts"), _("Questions"), _("Answers"), _("“Cannot judge”"), _("Answers changed")]
    header += [_("Mean disagreement"), _("Largest disagreement")]
    note = _(
        "A question’s disagreement is the mean distance between two experts’ answers, from 0 to 1, which is its whole "
        "scale. The mean and the largest are over all questions, as the answers stood after that round."
    )
    columns = {heading: [row[place] for row in rows] for place, heading in enumerate(header)}
    return table_of(columns, numbers_from=1, title=_("Rounds"), note=note)
