"""Posts what a bank's file says was paid, and leaves whatever is in doubt to a person."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from billing.accounts.models import Account, Company
from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.banking.bai2 import is_bai2, read_bai2
from billing.banking.matching import Matcher
from billing.banking.models import BankFile, BankRow, RowStatus
from billing.banking.statement import Statement, Transaction
from billing.banking.tabular import read_table
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.common.tables.packing import unpacked_file
from billing.common.uploads import MEGABYTE
from billing.ledger.models import Book, EntryKind, OpenItem, Payment, PaymentMethod
from billing.ledger.services import record_payment
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, format_money

MOST_BYTES = 20 * MEGABYTE
SAME_PAYMENT_WITHIN = timedelta(days=7)

_RETURNED = re.compile(r"\b(return(ed)?|rtn|nsf|chargeback|reversal|reject(ed)?)\b", re.IGNORECASE)


def _read(path: Path) -> Statement:
    with unpacked_file(path, most_bytes=MOST_BYTES) as plain:
        return read_bai2(plain, credit_codes=settings.BAI2_CREDIT_CODES) if is_bai2(plain) else read_table(plain)


@transaction.atomic
def import_bank_file(*, company: Company, path: Path, today: date, name: str = "", by: str = "") -> BankFile:
    """All or nothing. A transaction seen before, in this file or any other, is never posted again."""
    statement = _read(path)
    _lock_imports(company)
    file = BankFile.objects.create(
        company=company,
        name=(name or path.name)[-200:],
        imported=today,
        imported_by=by,
        warnings="\n".join(statement.warnings),
    )
    matcher = Matcher(company)
    seen: Counter[str] = Counter()
    for each in statement.transactions:
        content = repr(
            (company.pk, str(each.received), each.cents, each.reference, each.text.upper().split(), each.problem)
        )
        seen[content] += 1
        row = BankRow(
            file=file,
            line=each.line,
            # Two equal rows of one file may be two payments, so the second has a fingerprint of its own.
            fingerprint=hashlib.sha256(f"{content} {seen[content]}".encode()).hexdigest(),
            received=each.received,
            cents=each.cents,
            method=each.method,
            reference=each.reference[:60],
            text=each.text[:4000],
            postable=not each.problem and (each.cents or 0) > 0,
        )
        _take_in(row, each, matcher, today, by)
    return file


def _lock_imports(company: Company) -> None:
    Company.objects.select_for_update(no_key=True).get(pk=company.pk)
    # All at once and in one order, so that this cannot deadlock with other work that holds several accounts.
    list(company.accounts.order_by("pk").select_for_update(no_key=True))


def _take_in(row: BankRow, read: Transaction, matcher: Matcher, today: date, by: str) -> None:
    earlier = BankRow.objects.filter(fingerprint=row.fingerprint).exclude(status=RowStatus.DUPLICATE).first()
    row.status, row.reason = RowStatus.WAITING, read.problem
    if earlier:
        row.status, row.reason = RowStatus.DUPLICATE, f"Already imported, as line {earlier.line} of {earlier.file}."
    elif read.problem:
        pass
    elif _RETURNED.search(row.text):
        row.reason = "It looks like a returned item. If it is a carrier's payment, mark that payment as returned."
    elif not row.postable:
        row.status = RowStatus.DEBIT
    row.save()
    if row.status == RowStatus.WAITING and not row.reason:
        try:
            match = matcher.match(read)
            _post(
                row, match.account, match.bills, row.unposted_cents, row.received or today, today, by, is_another=False
            )
        except RefusedError as refusal:
            row.reason = str(refusal)
            row.save()


def _why_it_may_be_on_file(row: BankRow, account: Account, cents: int, received: date) -> str:
    """The same money may have come by hand, or in another file that words it differently."""
    days = (received - SAME_PAYMENT_WITHIN, received + SAME_PAYMENT_WITHIN)
    near, payments = Q(received__range=days), account.payments.filter(cents=cents).exclude(reversal__returned=False)
    if row.reference:
        near |= Q(reference=row.reference)
        payments = payments.exclude(bank_rows__in=row.file.rows.exclude(reference__in=("", row.reference)))
    if payment := payments.filter(near).first():
        return f"It may be the same payment that is already on {account}, received {format_day(payment.received)}."
    if account.entries.filter(kind=EntryKind.DEPOSIT, debit=Book.CASH, cents=cents, day__range=days):
        return f"It may be the deposit that is already recorded on {account}."
    if account.entries.filter(kind=EntryKind.ORDER_ADVANCE, debit=Book.CASH, cents=cents, day__range=days):
        return f"It may be the payment that is already recorded on an advance order of {account}."
    # Such a row may have been split among accounts, or posted to another than the one that it names.
    alike = BankRow.objects.filter(
        file__company=row.file.company_id, cents=row.cents, reference=row.reference, received__range=days
    )
    if not row.payments.exists() and (
        other := alike.exclude(file=row.file).exclude(payments=None).exclude(reference="").first()
    ):
        return f"It may be the same money as line {other.line} of {other.file}."
    return ""


@transaction.atomic
def _post(
    row: BankRow,
    account: Account,
    bills: Sequence[OpenItem],
    cents: int,
    received: date,
    today: date,
    by: str,
    *,
    is_another: bool,
) -> Payment:
    account, reference = lock_account(account), row.reference
    BankRow.objects.select_for_update().get(pk=row.pk)  # A reversal may be putting it back in the queue.
    refuse_impossible_receipt(account, received=received, today=today)
    if doubt := _why_it_may_be_on_file(row, account, cents, received):
        if not is_another:
            raise RefusedError(doubt)
        reference = f"{reference[:45]} ({row.pk}/{row.payments.count() + 1})".strip()
    payment = record_payment(
        account=account,
        amount=as_dollars(cents),
        received=received,
        bill=bills[0] if bills else None,
        further_bills=bills[1:],
        method=PaymentMethod(row.method),
        reference=reference,
        today=today,
        by=by,
    )
    row.payments.add(payment)
    row.status = RowStatus.WAITING if row.unposted_cents else RowStatus.POSTED
    row.reason = f"{format_money(row.unposted_cents)} is still to be posted." if row.unposted_cents else ""
    row.handled_by = by
    row.save()
    return payment


def _locked(row: BankRow) -> BankRow:
    Company.objects.select_for_update(no_key=True).get(pk=row.file.company_id)
    return BankRow.objects.get(pk=row.pk)


def can_be_posted(row: BankRow) -> bool:
    return row.status != RowStatus.DUPLICATE and row.unposted_cents > 0


@transaction.atomic
def post_row(
    *,
    row: BankRow,
    account: Account,
    today: date,
    bill: OpenItem | None = None,
    amount: Decimal | None = None,
    received: date | None = None,
    is_another: bool = False,
    by: str = "",
) -> Payment:
    """With an `amount`, one transfer is split among accounts. `is_another` vouches that it is not a payment on file."""
    row = _locked(row)
    if not can_be_posted(row):
        raise RefusedError("Nothing of this transaction is left to post.")
    if account.company_id != row.file.company_id:
        raise RefusedError(
            f"This money was paid to {row.file.company}, which does not bill {account}.", field="account"
        )
    cents = row.unposted_cents if amount is None else entered_cents(amount, field="amount")
    if cents > row.unposted_cents:
        raise RefusedError(f"Only {format_money(row.unposted_cents)} is left to post.", field="amount")
    return _post(
        row, account, [bill] if bill else [], cents, received or row.received or today, today, by, is_another=is_another
    )


@transaction.atomic
def dismiss_row(*, row: BankRow, reason: str, by: str = "") -> None:
    row = _locked(row)
    if row.status != RowStatus.WAITING:
        raise RefusedError("This transaction is no longer waiting.")
    row.status, row.handled_by = RowStatus.DISMISSED, by
    row.reason = entered_text(reason, field="reason", asking="Say why this is not to be posted.")
    row.save()


def reopen_after_mistake(*, payment: Payment) -> None:
    """The bank's money is still there, so its row goes back to the queue."""
    reason = f"Its payment on {payment.account} was reversed as a mistake."
    BankRow.objects.filter(payments=payment).update(status=RowStatus.WAITING, reason=reason)


def counts(file: BankFile) -> str:
    found = Counter(file.rows.values_list("status", flat=True))
    return ", ".join([f"{found.total()} read", *(f"{found[status]} {status}" for status in RowStatus if found[status])])
