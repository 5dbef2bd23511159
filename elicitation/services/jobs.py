"""A run's life in the worker. The database is the truth about jobs; the broker is only a doorbell."""

import json
import logging
from uuid import UUID

from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _

from elicitation.models import Run
from elicitation.services.doorbell import ring
from methods import ComputationError, StudyError, __version__, compute

logger = logging.getLogger(__name__)

TASK_NAME = "hepanel.compute_run"
MOST_ATTEMPTS = 3


def ring_for_waiting_runs() -> None:
    for run in Run.objects.filter(status=Run.Status.QUEUED).order_by("created_at"):
        ring(TASK_NAME, run.pk)


def is_busy() -> bool:
    return Run.objects.filter(status=Run.Status.RUNNING).exists()


def release_orphans() -> None:
    """Call when the worker is known to be dead: what it was computing is queued again, or given up."""
    running = Run.objects.filter(status=Run.Status.RUNNING)
    reason = _("The worker stopped %(times)d times on this run, perhaps for lack of memory.") % {"times": MOST_ATTEMPTS}
    running.filter(attempts__gte=MOST_ATTEMPTS).update(
        status=Run.Status.FAILED, error=reason, finished_at=timezone.now()
    )
    running.update(status=Run.Status.QUEUED, stage="")


def execute_run(run_id: UUID | str) -> None:
    waiting = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED)
    if not waiting.update(status=Run.Status.RUNNING, attempts=F("attempts") + 1):
        return
    # It may have been deleted since it was claimed; then nothing below finds a row to write to.
    row = Run.objects.filter(pk=run_id).values_list("snapshot", "attempts", "uncertainty", "seed").first()
    snapshot, attempt, uncertainty, seed = row or ("{}", 0, False, 0)
    # Once the run has been handed to another attempt, this one can no longer write to it.
    claimed = Run.objects.filter(pk=run_id, status=Run.Status.RUNNING, attempts=attempt)

    def show_stage(stage: str) -> None:
        claimed.update(stage=stage)

    def finish(status: str, **outcome: str) -> None:
        claimed.update(status=status, stage="", software=__version__, finished_at=timezone.now(), **outcome)

    try:
        results = compute(json.loads(snapshot), progress=show_stage, uncertainty=uncertainty, seed=seed)
        finish(Run.Status.DONE, results=json.dumps(results, ensure_ascii=False, allow_nan=False))
    except (ComputationError, StudyError) as error:
        finish(Run.Status.FAILED, error=str(error))
    except Exception as error:
        logger.exception("Run %s failed", run_id)
        reason = _("HEPanel met an error of its own (%(kind)s). The server's log has the details.")
        finish(Run.Status.FAILED, error=reason % {"kind": type(error).__name__})
