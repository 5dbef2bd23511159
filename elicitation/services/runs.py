from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _

from elicitation.models import Run, Study, User
from elicitation.refusal import Refusal
from elicitation.services import jobs
from elicitation.services.changes import Affects, changing, record
from elicitation.study_file import StudyContent
from elicitation.turnout import count_turnout
from methods import parse_study
from methods.notation import listing
from methods.reading import anonymous_snapshot, checksum


def start_run(user: User, study: Study, *, interim: bool = False) -> Run:
    """Take a snapshot and queue it. Only an interim run counts answers that are not submitted."""
    with changing(study):
        if not study.assessments.exists():
            raise Refusal(_("There is nothing to compute yet. Add an assessment first."))
        latest = study.runs.first()
        number = latest.number + 1 if latest else 1
        entry = record(study, user, "run-started", Affects.NOTHING, run=number, interim=interim)
        content = StudyContent(study)
        snapshot = anonymous_snapshot(parse_study(content.as_json(with_drafts=interim)))
        run = study.runs.create(
            number=number,
            interim=interim,
            notices=_notices(content, interim),
            snapshot=snapshot,
            sha256=checksum(snapshot),
            last_audit_id=entry.pk,
        )
        transaction.on_commit(partial(jobs.ring, run.pk))
        return run


def _notices(content: StudyContent, interim: bool) -> list[dict[str, str]]:
    if interim:
        message = _("This is an interim run: it also counts answers that have not been submitted and may change.")
        return [{"code": "interim", "message": message}]
    notices = []
    for assessment in content.study.assessments.all():
        if drafting := count_turnout(assessment, content).drafting:
            message = _("Answers that %(experts)s had saved but not submitted are left out.")
            message %= {"experts": listing([expert.key for expert in drafting])}
            notices.append({"code": "not-submitted", "message": message, "assessment": assessment.key})
    return notices
