from celery import shared_task

from portal.memory.marks import fold_marks


@shared_task
def sweep_change_marks() -> None:
    fold_marks()
