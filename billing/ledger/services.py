from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.ledger import posting, selectors
from billing.ledger.models import Book, EntryKind, OpenItem, Payment, PaymentMethod, PaymentReversal


@transaction.atomic
def record_payment(
    *,
    account: Account,
    amount: Decimal,
    today: date,
    received: date | None = None,
    bill: OpenItem | None = None,
    method: PaymentMethod = PaymentMethod.CHECK,
    reference: str = "",
    by: str = "",
) -> Payment:
    """Applied to the balances as they stand now, though it keeps the date on which it was received."""
    account = lock_account(account)
    cents = entered_cents(amount, field="amount")
    received, reference = received or today, reference.strip()
    refuse_impossible_receipt(account, received=received, today=today)
    if bill and bill.account_id != account.pk:
        raise RefusedError(f"Invoice {bill} is not on account {account}.", field="bill")
    if reference and account.payments.filter(reference=reference, cents=cents, received=received, reversal=None):
        raise RefusedError("This payment is already recorded: same reference, amount and date.", field="reference")

    payment = Payment.objects.create(
        account=account,
        cents=cents,
        received=received,
        entered=today,
        method=method,
        reference=reference,
        named_bill=bill,
        entered_by=by,
    )
    posting.post(
        account=account,
        day=received,
        kind=EntryKind.PAYMENT,
        debit=Book.CASH,
        credit=Book.CUSTOMER_CREDIT,
        cents=cents,
        memo=f"Payment received: {payment.description}",
        payment_id=payment.pk,
    )
    posting.apply_credit(
        account=account, cents=cents, day=received, payment_id=payment.pk, named_bill_id=payment.named_bill_id
    )
    return payment


@transaction.atomic
def reverse_payment(*, payment: Payment, reason: str, today: date, by: str = "") -> PaymentReversal:
    """Undoes the payment wherever it went. Other payments stay where they are."""
    account = lock_account(payment.account)
    reason = entered_text(reason, field="reason", asking="Give the reason. It is printed on the next bill.")
    if PaymentReversal.objects.filter(payment=payment).exists():
        raise RefusedError("This payment has already been reversed.")
    for application in selectors.standing_applications(payment.entries.all()):
        posting.take_back(application, cents=application.cents, kind=EntryKind.APPLICATION_REVERSAL, day=today)
    posting.post(
        account=account,
        day=today,
        kind=EntryKind.PAYMENT_REVERSAL,
        debit=Book.CUSTOMER_CREDIT,
        credit=Book.CASH,
        cents=payment.cents,
        memo=f"Payment reversed: {payment.description}. {reason}",
        payment_id=payment.pk,
    )
    return PaymentReversal.objects.create(payment=payment, day=today, reason=reason, entered_by=by)
