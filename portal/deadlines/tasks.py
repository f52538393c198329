from celery import shared_task

from portal.deadlines.reminders import send_reminders


@shared_task
def sweep_reminders() -> None:
    send_reminders()
