"""Each call goes on to whatever else is waiting, so a call that is lost, or held by a busy worker, delays nothing."""

from celery import shared_task
from celery.worker import state

from elicitation.services import jobs, mail


def _is_stopping() -> bool:
    return state.should_stop is not None


@shared_task(name=jobs.TASK_NAME)
def compute_run(run_id: str) -> None:
    jobs.execute_run(run_id, _is_stopping)
    while not _is_stopping() and (waiting := jobs.oldest_waiting()):
        jobs.execute_run(waiting, _is_stopping)


@shared_task(name=mail.TASK_NAME)
def send_mail(mail_id: str) -> None:
    mail.send(mail_id)
    while not _is_stopping() and (due := mail.oldest_due()):
        mail.send(due)
