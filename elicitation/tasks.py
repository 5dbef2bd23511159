from celery import shared_task

from elicitation.services import jobs, mail


@shared_task(name=jobs.TASK_NAME)
def compute_run(run_id: str) -> None:
    jobs.execute_run(run_id)


@shared_task(name=mail.TASK_NAME)
def send_mail(mail_id: str) -> None:
    mail.send(mail_id)
