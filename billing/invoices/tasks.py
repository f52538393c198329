from typing import Any

from celery import shared_task
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.jobs import queue
from billing.invoices import accruals, holding, pdf, services
from billing.invoices.models import Invoice

PDFS_IN_ONE_SWEEP = 200


@shared_task
def sweep_bills() -> None:
    services.forget_past_failures(now=timezone.now())
    services.release_held_calls_or_go_on()
    for account in holding.accounts_to_run(timezone.now()):
        queue(bill_account, account.pk)
    holding.announce_held_bills(timezone.now())


@shared_task
def bill_account(account_id: int) -> None:
    services.bill_account(account=Account.objects.get(pk=account_id), now=timezone.now())


@shared_task
def sweep_accruals() -> None:
    for account in accruals.accounts_to_accrue(timezone.now()):
        queue(refresh_accruals, account.pk)


@shared_task
def refresh_accruals(account_id: int) -> None:
    account = Account.objects.get(pk=account_id)
    accruals.refresh_accruals(account=account, today=account.today())


@shared_task
def render_pdf(invoice_id: int) -> None:
    pdf.stored_pdf(Invoice.objects.get(pk=invoice_id))


@shared_task
def sweep_pdfs() -> None:
    for invoice_id in Invoice.objects.filter(pdf=None).values_list("pk", flat=True)[:PDFS_IN_ONE_SWEEP]:
        queue(render_pdf, invoice_id)


def queue_pdf(*, instance: Invoice, **_: Any) -> None:
    queue(render_pdf, instance.pk)
