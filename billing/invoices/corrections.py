"""What can be done about an invoice after it is issued."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.services import lock_account
from billing.charges.services import add_charge
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.invoices import signals
from billing.invoices.accruals import refresh_accruals
from billing.invoices.lines.late import late_charges
from billing.invoices.models import Invoice, LateWaiver
from billing.invoices.selectors import reducible_cents
from billing.ledger import posting
from billing.ledger.models import Adjustment, AdjustmentCause, PendingCharge
from billing.ledger.selectors import waiting
from tariffs.rules.money import format_money

_ASK_FOR_REASON = "Give the reason. The carrier will see it."


@transaction.atomic
def credit_invoice(
    *, invoice: Invoice, amount: Decimal, reason: str, billing_error: bool, today: date, by: str = ""
) -> Adjustment:
    """An overpayment that a billing error caused earns interest where the tariff says so."""
    lock_account(invoice.account)
    cents, reason = entered_cents(amount, field="amount"), entered_text(reason, field="reason", asking=_ASK_FOR_REASON)
    if cents > (most := reducible_cents(invoice)):
        raise RefusedError(
            f"At most {format_money(most)} of this invoice is neither disputed nor credited.", field="amount"
        )
    adjustment = posting.post_adjustment(
        bill=invoice.open_item,
        cents=cents,
        cause=AdjustmentCause.BILLING_ERROR if billing_error else AdjustmentCause.GOODWILL,
        reason=f"Credit on invoice {invoice}: {reason}",
        day=today,
        by=by,
    )
    signals.invoice_credited.send(Adjustment, instance=adjustment)
    return adjustment


@transaction.atomic
def waive_late_charge(
    *, invoice: Invoice, reason: str, today: date, amount: Decimal | None = None, by: str = ""
) -> LateWaiver:
    """Waives what the invoice has accrued, or part of it. The next bill credits any that was already billed."""
    account = lock_account(invoice.account)
    reason = entered_text(reason, field="reason", asking=_ASK_FOR_REASON)
    accrued = sum(charge.accrued_cents for charge in late_charges(account, today) if charge.invoice == invoice)
    if not accrued:
        raise RefusedError(f"Invoice {invoice} has no late charge to waive.")
    cents = accrued if amount is None else entered_cents(amount, field="amount")
    if cents > accrued:
        raise RefusedError(f"At most {format_money(accrued)} can be waived.", field="amount")
    waiver = LateWaiver.objects.create(invoice=invoice, cents=cents, day=today, reason=reason, entered_by=by)
    refresh_accruals(account=account, today=today)
    signals.late_charge_waived.send(LateWaiver, instance=waiver)
    return waiver


@transaction.atomic
def request_paper_copy(*, invoice: Invoice, today: date, by: str = "") -> list[PendingCharge]:
    account = lock_account(invoice.account)
    element, note = account.tariff.paper_copy_charge, f"invoice {invoice}"
    if element is None:
        raise RefusedError("This account's tariff does not offer paper copies. The PDF is free.")
    if waiting(account.pending_charges.filter(element=element, description__endswith=note, day=today)):
        raise RefusedError("A paper copy of this invoice was already requested today.")
    charges = add_charge(account=account, element=element, quantity=1, note=note, today=today, by=by)
    signals.paper_copy_requested.send(Invoice, instance=invoice)
    return charges
