"""Checks the whole of the books, while the product goes on working."""

from collections.abc import Iterator
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.models import Account, Company
from billing.accounts.services import lock_account
from billing.integrity.calls import billed_usage_faults, call_faults
from billing.integrity.invoices import invoice_faults, numbering_faults
from billing.integrity.ledger import ledger_faults
from disputes.integrity import dispute_faults
from portal.operations.mail import tell_operators
from portal.verification.models import Verification


def find_faults() -> list[str]:
    faults: list[str] = []
    for company in Company.objects.all():
        with transaction.atomic():
            faults += numbering_faults(company)
    for account in Account.objects.all():
        try:
            with transaction.atomic():
                faults += [f"Account {account}: {fault}" for fault in _account_faults(lock_account(account))]
        except (ValueError, LookupError) as error:
            faults.append(f"Account {account}: its records cannot be read: {error}")
    return [*faults, *call_faults()]


def _account_faults(account: Account) -> Iterator[str]:
    entries = list(account.entries.all())
    yield from invoice_faults(account, entries)
    yield from ledger_faults(account, entries)
    yield from billed_usage_faults(account)
    yield from dispute_faults(account)


def verify_once_a_day(*, today: date) -> None:
    if Verification.objects.filter(day=today).exists():
        return
    faults = find_faults()
    with transaction.atomic():
        _, first = Verification.objects.get_or_create(day=today, defaults={"faults": "\n".join(faults)})
        if first and faults:
            tell_operators("books_at_fault", count=len(faults))


def latest_if_at_fault() -> QuerySet[Verification]:
    return Verification.objects.filter(pk__in=Verification.objects.values("pk")[:1]).exclude(faults="")
