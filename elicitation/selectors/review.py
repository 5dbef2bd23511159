"""Where the review of a run stands, and how it came there."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from uuid import UUID

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from elicitation.models import ReviewEntry, Run, Study

Kind = ReviewEntry.Kind
Status = Literal["not-sent", "in-review", "returned", "signed-off", "withdrawn"]

STEPS = (Kind.SENT, Kind.RETURNED, Kind.SIGNED_OFF, Kind.WITHDRAWN)
_STATUS_LABELS = {
    "not-sent": _("Not sent for review"),
    "in-review": _("In review"),
    "returned": _("Returned"),
    "signed-off": _("Signed off"),
    "withdrawn": _("Sign-off withdrawn"),
}


@dataclass(frozen=True)
class Entry:
    kind: str
    label: str
    run: int
    who: str
    at: datetime
    text: str
    open_points: list[str]  # Of a sign-off: what was open when it was given.


@dataclass(frozen=True)
class Thread:
    """A comment, and all that followed it."""

    id: int
    run: int
    assessment: str | None
    task: str | None
    about: str | None
    subject: str
    entries: list[Entry]

    @property
    def is_resolved(self) -> bool:
        switches = [entry.kind for entry in self.entries if entry.kind in (Kind.RESOLVED, Kind.REOPENED)]
        return switches[-1:] == [Kind.RESOLVED]


@dataclass(frozen=True)
class Standing:
    """The decisions on one run that still hold."""

    status: Status
    sign_offs: list[ReviewEntry]
    returns: list[ReviewEntry]

    @property
    def label(self) -> str:
        return str(_STATUS_LABELS[self.status])

    @property
    def can_be_sent(self) -> bool:
        return self.status not in ("in-review", "signed-off")


@dataclass(frozen=True)
class ReviewRecord:
    """Oldest first. It includes the review of the earlier runs, since that led to this one."""

    status: Status
    status_label: str
    sign_offs: list[str]  # Those of this run that stand.
    steps: list[Entry]
    threads: list[Thread]

    @property
    def open_threads(self) -> list[Thread]:
        return [thread for thread in self.threads if not thread.is_resolved]


def standing_of(run: Run) -> Standing:
    return standing_after(run.review_entries.filter(kind__in=STEPS).select_related("user"))


def standing_after(entries: Iterable[ReviewEntry]) -> Standing:
    """`entries` are of one run. One reviewer's return outweighs another's sign-off, until the run is sent again."""
    sign_offs: dict[int, ReviewEntry] = {}
    returns: dict[int, ReviewEntry] = {}
    undecided: Status = "not-sent"
    for entry in entries:
        if entry.kind == Kind.SENT:
            returns.clear()
            undecided = "in-review"
        elif entry.kind == Kind.RETURNED:
            returns[entry.user_id] = entry
        elif entry.kind == Kind.SIGNED_OFF:
            returns.pop(entry.user_id, None)
            sign_offs[entry.user_id] = entry
        elif entry.kind == Kind.WITHDRAWN:
            del sign_offs[entry.user_id]
            undecided = "withdrawn"
    status: Status = "returned" if returns else "signed-off" if sign_offs else undecided
    return Standing(status, list(sign_offs.values()), list(returns.values()))


def runs_in_review(studies: Iterable[Study]) -> dict[UUID, UUID]:
    """By study, the id of the run that was sent last, if it still waits for a decision."""
    steps = ReviewEntry.objects.filter(run__study__in=studies, kind__in=STEPS).annotate(study_id=F("run__study"))
    by_run = defaultdict(list)
    sent_last = {}
    for step in steps:
        by_run[step.run_id].append(step)
        if step.kind == Kind.SENT:
            sent_last[step.study_id] = step.run_id
    return {study: run for study, run in sent_last.items() if standing_after(by_run[run]).status == "in-review"}


def last_decided_before(run: Run) -> Run | None:
    """The latest earlier run that a reviewer returned or signed off."""
    decisions = (Kind.RETURNED, Kind.SIGNED_OFF)
    return run.study.runs.filter(number__lt=run.number, review_entries__kind__in=decisions).first()


def thread_of(comment: ReviewEntry) -> Thread:
    return next(thread for thread in review_record(comment.run).threads if thread.id == comment.pk)


def review_record(run: Run) -> ReviewRecord:
    numbers = dict(Run.objects.filter(study=run.study_id, number__lte=run.number).values_list("pk", "number"))
    stored = ReviewEntry.objects.filter(run__study=run.study_id, run__number__lte=run.number)
    rows = list(stored.select_related("user"))
    steps = []
    threads: dict[int | None, Thread] = {}
    for row in rows:
        number = numbers[row.run_id]
        entry = Entry(row.kind, row.get_kind_display(), number, row.who, row.at, row.text, row.open_points)
        if row.kind in STEPS:
            steps.append(entry)
        elif row.kind == Kind.COMMENT:
            keys = [key or None for key in (row.assessment_key, row.task_key, row.about)]
            threads[row.pk] = Thread(row.pk, number, keys[0], keys[1], keys[2], row.subject, [entry])
        else:
            threads[row.comment_id].entries.append(entry)
    standing = standing_after(row for row in rows if row.run_id == run.pk)
    signatures = [str(sign_off) for sign_off in standing.sign_offs]
    return ReviewRecord(standing.status, standing.label, signatures, steps, list(threads.values()))
