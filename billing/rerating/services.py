"""Previewing and approving true-ups."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.models import Account
from billing.accounts.services import lock_account, lock_accounts
from billing.common.catalog import pinned_catalog
from billing.common.refusals import RefusedError, entered_cents_within, entered_text
from billing.invoices.accruals import refresh_accruals
from billing.invoices.models import Invoice, TrueUp, TrueUpLine
from billing.rerating import signals
from billing.rerating.comparing import Difference, Revision, compare
from billing.rerating.settling import carrying_invoice, credited_by_hand, settle
from billing.usage.models import UsageEstimate

CORRECTED_DATA = Revision(current_data=True, monthly_and_one_time=True)


def invoices_of(accounts: Iterable[Account], first_month: date, last_month: date) -> QuerySet[Invoice]:
    return Invoice.objects.filter(account__in=accounts, month__range=(first_month, last_month)).order_by(
        "account", "month"
    )


def preview(*, invoices: Iterable[Invoice], revision: Revision = CORRECTED_DATA) -> list[Difference]:
    with pinned_catalog():
        return [compare(invoice, revision) for invoice in invoices]


def fingerprint(differences: Iterable[Difference]) -> str:
    seen = [
        (each.invoice.pk, line.key, line.before_cents, line.after_cents) for each in differences for line in each.lines
    ]
    return hashlib.sha256(repr(seen).encode()).hexdigest()


def credited_otherwise(invoice: Invoice) -> int:
    """Upheld disputes and hand-made credits, which may have put right the same error already."""
    bills = {invoice, *(carrying_invoice(rise) for rise in invoice.true_ups.filter(cents__gt=0))}
    given = sum(credited_by_hand(each) for each in bills if each)
    return given - sum(each.already_credited_cents for each in invoice.true_ups.all())


def credited_field(invoice: Invoice) -> str:
    return f"credited_{invoice.pk}"


def rerate(
    *,
    invoices: Sequence[Invoice],
    reason: str,
    today: date,
    revision: Revision = CORRECTED_DATA,
    billing_error: bool = True,
    already_credited: Mapping[Invoice, Decimal] | None = None,
    seen: str = "",
    by: str = "",
) -> list[TrueUp]:
    """For corrected rates or data. Approving again finds no difference, so nothing lands twice."""
    with transaction.atomic():
        true_ups = true_up(
            invoices=invoices, reason=reason, today=today, revision=revision, billing_error=billing_error,
            already_credited=already_credited, seen=seen, by=by,
        )  # fmt: skip
        if not any(each.lines.exists() for each in true_ups):
            raise RefusedError("These bills come out as they stand. There is nothing to approve.")
    return true_ups


@transaction.atomic
def true_up(
    *,
    invoices: Sequence[Invoice],
    reason: str,
    today: date,
    revision: Revision,
    billing_error: bool,
    already_credited: Mapping[Invoice, Decimal] | None = None,
    seen: str = "",
    by: str = "",
) -> list[TrueUp]:
    """`seen` is the preview's fingerprint. Revised factors are kept even where they move no cent yet."""
    lock_accounts(Account.objects.filter(pk__in=[invoice.account_id for invoice in invoices]))
    reason = entered_text(reason, field="reason", asking="Give the reason. It is printed on the next bill.")[:200]
    fresh = Invoice.objects.filter(pk__in=[invoice.pk for invoice in invoices]).order_by("account", "month")
    differences = preview(invoices=fresh, revision=revision)
    if seen and seen != fingerprint(differences):
        raise RefusedError("The difference is no longer the one that you saw. Look at it again.")
    for each in differences:
        if each.factors_revised and compare(each.invoice, Revision()).lines:
            raise RefusedError(
                f"A rate or a contract on invoice {each.invoice} has been corrected since. Re-rate it first, "
                "so that this moves only the factor."
            )
        if each.cents < 0 and credited_otherwise(each.invoice) > 0 and each.invoice not in (already_credited or {}):
            raise RefusedError(
                f"Invoice {each.invoice} has had credits. Say how much of the difference is already credited."
            )
    credited = entered_cents_within(
        already_credited or {},
        {each.invoice: max(0, min(-each.cents, credited_otherwise(each.invoice))) for each in differences},
        field=credited_field,
        named=lambda invoice: f"invoice {invoice}",
        allowed="can count as already credited",
        may_be_zero=True,
    )
    true_ups = []
    for each in differences:
        if each.lines or each.factors_revised:
            record = TrueUp.objects.create(
                invoice=each.invoice,
                day=today,
                reason=reason,
                billing_error=billing_error,
                rating_basis=each.basis.stored(),
                cents=each.cents,
                already_credited_cents=credited.get(each.invoice, 0),
                approved_by=by,
            )
            for line in each.lines:
                line.true_up = record
            TrueUpLine.objects.bulk_create(each.lines)
            settle(record)
            true_ups.append(record)
    for account in {each.invoice.account for each in true_ups if each.cents < 0}:
        refresh_accruals(account=account, today=today)
    for record in true_ups:
        if record.lines.exists():
            signals.trued_up.send(TrueUp, instance=record)
    return true_ups


def _carrying(estimate: UsageEstimate) -> list[Invoice]:
    return list(estimate.account.invoices.filter(month=estimate.billed_in)) if estimate.billed_in else []


def preview_withdrawal(*, estimate: UsageEstimate) -> list[Difference]:
    return preview(invoices=_carrying(estimate), revision=Revision(without=estimate))


@transaction.atomic
def withdraw_estimate(
    *,
    estimate: UsageEstimate,
    reason: str,
    today: date,
    already_credited: Mapping[Invoice, Decimal] | None = None,
    seen: str = "",
    by: str = "",
) -> list[TrueUp]:
    """One that was billed is taken off its invoice."""
    lock_account(estimate.account)
    estimate = UsageEstimate.objects.get(pk=estimate.pk)
    if estimate.withdrawn:
        raise RefusedError("This estimate is already withdrawn.")
    estimate.withdrawn = today
    estimate.save()
    return true_up(
        invoices=_carrying(estimate),
        revision=Revision(without=estimate),
        reason=f"Estimate withdrawn. {reason.strip()}",
        billing_error=False,
        already_credited=already_credited,
        seen=seen,
        today=today,
        by=by,
    )
