from celery import shared_task

from elicitation.services import jobs


@shared_task(name=jobs.TASK_NAME)
def compute_run(run_id: str) -> None:
    jobs.execute_run(run_id)
