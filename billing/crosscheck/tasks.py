from celery import shared_task
from django.utils import timezone

from billing.common.jobs import queue
from billing.crosscheck import running
from billing.crosscheck.checking import check_bill
from billing.crosscheck.measuring import measure_piu
from billing.crosscheck.models import BillCheck, PiuStudy


@shared_task
def run_bill_check(check_id: int) -> None:
    running.run(BillCheck.objects.get(pk=check_id), check_bill)


@shared_task
def run_piu_study(study_id: int) -> None:
    running.run(PiuStudy.objects.get(pk=study_id), measure_piu)


@shared_task
def sweep_checks_and_studies() -> None:
    for check in running.lost(BillCheck, timezone.now()):
        queue(run_bill_check, check.pk)
    for study in running.lost(PiuStudy, timezone.now()):
        queue(run_piu_study, study.pk)
