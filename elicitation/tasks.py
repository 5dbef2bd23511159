"""Each call goes on to whatever else is waiting, so a call that is lost, or held by a busy worker, delays nothing."""

from celery import shared_task

from elicitation.services import jobs, mail


@shared_task(name=jobs.TASK_NAME)
def compute_run(run_id: str) -> None:
    jobs.execute_run(run_id)
    while waiting := jobs.oldest_waiting():
        jobs.execute_run(waiting)


@shared_task(name=mail.TASK_NAME)
def send_mail(mail_id: str) -> None:
    mail.send(mail_id)
    while due := mail.oldest_due():
        mail.send(due)
