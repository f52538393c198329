"""Money in and out of an account."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_cents_within, entered_text
from billing.common.steps import Step, stored
from billing.ledger import posting, selectors, signals
from billing.ledger.models import (
    Book,
    EntryKind,
    OpenItem,
    Payment,
    PaymentMethod,
    PaymentReversal,
    PendingCharge,
    Refund,
)
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_cents, format_money
from tariffs.rules.payments import Paid, allocate
from tariffs.vocabulary import LineKind

_FROM_HELD_MONEY = {
    PaymentMethod.DEPOSIT: (Book.DEPOSITS_HELD, "Deposit applied to the account"),
    PaymentMethod.PREPAID: (Book.ORDER_ADVANCES, "Advance order's payment credited"),
}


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
    further_bills: Sequence[OpenItem] = (),
    advance_basis: str = "",
    by: str = "",
) -> Payment:
    """Applied to the balances as they stand now, though it keeps the date on which it was received.

    With an `advance_basis` it is an advance payment, and waits for the next bill.
    """
    account = lock_account(account)
    cents = entered_cents(amount, field="amount")
    received, reference = received or today, reference.strip()
    refuse_impossible_receipt(account, received=received, today=today)
    named = [bill, *further_bills] if bill else further_bills
    if stranger := next((each for each in named if each.account_id != account.pk), None):
        raise RefusedError(f"Invoice {stranger} is not on account {account}.", field="bill")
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
        advance=bool(advance_basis),
        basis=advance_basis,
        entered_by=by,
    )
    what = "Advance payment" if payment.advance else "Payment"
    book, memo = _FROM_HELD_MONEY.get(method, (Book.CASH, f"{what} received: {payment.description}"))
    posting.post(
        account=account,
        day=today,
        counts_from=received,
        kind=EntryKind.PAYMENT,
        debit=book,
        credit=Book.CUSTOMER_CREDIT,
        cents=cents,
        memo=memo,
        payment_id=payment.pk,
    )
    if not payment.advance:
        posting.apply_credit(
            account=account,
            cents=cents,
            day=today,
            counts_from=received,
            payment_id=payment.pk,
            named_bill_ids=[each.pk for each in named],
        )
    return payment


def bill_field(bill: OpenItem) -> str:
    """The name under which a refusal, and a form, speak of one bill."""
    return f"bill_{bill.pk}"


@transaction.atomic
def reapply_payment(
    *, payment: Payment, amounts: Mapping[OpenItem, Decimal], reason: str, today: date, by: str = ""
) -> None:
    """Takes the payment off its bills and puts it on these, as of its own date. The rest follows the usual order."""
    account = lock_account(payment.account)
    reason = entered_text(reason, field="reason", asking="Give the reason.")
    _refuse_if_reversed(payment)
    if overpaid := next((bill for bill in selectors.cents_by_bill(payment) if selectors.open_balance(bill) < 0), None):
        raise RefusedError(
            f"Invoice {overpaid} is overpaid. Reapply this after the next bill has settled that, with its interest."
        )
    _take_off_bills(payment, today, f"Taken off the bill to be reapplied: {reason} {by}".strip())
    available = selectors.credit_by_payment(account).get(payment.pk, 0)
    still_open = {bill.bill_id: max(0, bill.cents) for bill in selectors.open_balances(account)}
    parts = entered_cents_within(
        amounts,
        {bill: still_open.get(bill.pk, 0) for bill in amounts if bill.account_id == account.pk},
        field=bill_field,
        named=lambda bill: f"invoice {bill}",
        allowed="can be applied",
        may_be_zero=True,
    )
    if (rest := available - sum(parts.values())) < 0:
        raise RefusedError(f"These amounts are {format_money(-rest)} more than the payment has to apply.")
    for bill, cents in parts.items():
        _apply_again(payment, bill.pk, cents, today)
    for bill_id, cents in allocate(rest, selectors.open_balances(account)).items():
        _apply_again(payment, bill_id, cents, today)


def _apply_again(payment: Payment, bill_id: int, cents: int, today: date) -> None:
    """As of the payment's date, except for money freed from an overpaid bill: that earned interest until then."""
    freed = list(payment.entries.filter(kind=EntryKind.OVERPAYMENT).values_list("day", "cents"))
    used = sum(each.cents for each in selectors.standing_applications(payment.entries.all()))
    # The parts are laid end to end, and this takes the stretch after what is already applied.
    end = payment.cents - sum(size for _, size in freed)
    for counts_from, size in [(payment.received, 0), *freed]:
        end += size
        part = min(cents, max(0, end - used))
        used, cents = used + part, cents - part
        posting.apply_to_bill(
            account=payment.account,
            bill_id=bill_id,
            cents=part,
            day=today,
            payment_id=payment.pk,
            counts_from=counts_from,
        )


@transaction.atomic
def reverse_payment(*, payment: Payment, reason: str, today: date, by: str = "") -> PaymentReversal:
    """For one entered by mistake. Undoes it wherever it went; other payments stay where they are."""
    reversal = _reverse(payment, reason, today, by, returned=False)
    signals.payment_reversed.send(PaymentReversal, instance=reversal)
    return reversal


@transaction.atomic
def return_payment(
    *,
    payment: Payment,
    today: date,
    reason: str = "Not honored by the bank.",
    bank_fee: Decimal | None = None,
    by: str = "",
) -> PaymentReversal:
    """As a reversal, and a check also draws the tariff's fee on the next bill."""
    bank_cents = entered_cents(bank_fee or Decimal(0), field="bank_fee", may_be_zero=True)
    reversal = _reverse(payment, reason, today, by, returned=True)
    fee = None
    if payment.method == PaymentMethod.CHECK:
        fee = charge_for_returned_check(
            account=payment.account,
            check=Paid(payment.received, payment.cents),
            reference=payment.reference,
            bank_cents=bank_cents,
            today=today,
            by=by,
        )
    signals.payment_returned.send(PaymentReversal, instance=reversal, fee=fee)
    return reversal


def charge_for_returned_check(
    *, account: Account, check: Paid, reference: str, bank_cents: int, today: date, by: str
) -> PendingCharge:
    tariff = account.tariff
    terms = tariff.returned_check.on(today)
    cents, working = as_cents(terms.fee), "The tariff's fee for each returned check."
    if terms.or_bank_fee:
        working = f"The greater of the tariff's {format_money(cents)} and the bank's {format_money(bank_cents)}."
        cents = max(cents, bank_cents)
    returned = f"Received {format_day(check.day)} and returned {format_day(today)}."
    steps = [
        Step("Check", returned, format_money(check.cents)),
        Step("Amount", working, format_money(cents), terms.section),
    ]
    description = f"Returned check {reference}".strip()
    fee = PendingCharge(
        kind=LineKind.FEE, element="returned_check", description=description, cents=cents, steps=stored(steps)
    )
    return posting.leave_for_next_bill(fee.citing(tariff, terms.section), account=account, day=today, by=by)


def _refuse_if_reversed(payment: Payment) -> None:
    if PaymentReversal.objects.filter(payment=payment).exists():
        raise RefusedError("This payment has already been reversed.")


def _take_off_bills(payment: Payment, today: date, memo: str) -> None:
    for application in selectors.standing_applications(payment.entries.all()):
        posting.take_back(
            application, cents=application.cents, kind=EntryKind.APPLICATION_REVERSAL, day=today, memo=memo
        )


def _reverse(payment: Payment, reason: str, today: date, by: str, *, returned: bool) -> PaymentReversal:
    account = lock_account(payment.account)
    reason = entered_text(reason, field="reason", asking="Give the reason. It is printed on the next bill.")
    _refuse_if_reversed(payment)
    if payment.method == PaymentMethod.DEPOSIT:
        raise RefusedError("A deposit that was applied cannot be reversed. Refund the credit, and take a new deposit.")
    if payment.method == PaymentMethod.PREPAID:
        raise RefusedError("An advance order's payment that was credited cannot be reversed. Adjust the next bill.")
    _take_off_bills(payment, today, "Taken off the bill")
    refunded = payment.cents - selectors.credit_by_payment(account).get(payment.pk, 0)
    # What was refunded is no longer in the account's credit, so it comes back as a charge, on a bill with a due date.
    for book, cents in ((Book.CUSTOMER_CREDIT, payment.cents - refunded), (Book.ADJUSTMENTS, refunded)):
        posting.post(
            account=account,
            day=today,
            kind=EntryKind.PAYMENT_REVERSAL,
            debit=book,
            credit=Book.CASH,
            cents=cents,
            memo=f"Payment {'returned' if returned else 'reversed'}: {payment.description}. {reason}",
            payment_id=payment.pk,
        )
    if refunded:
        description = f"Refund of a payment that did not stand: {payment.description}"
        steps = stored([Step("Amount", f"This much of it had been refunded. {reason}", format_money(refunded))])
        charge = PendingCharge(kind=LineKind.ADJUSTMENT, description=description, cents=refunded, steps=steps)
        posting.leave_for_next_bill(charge, account=account, day=today, by=by)
    return PaymentReversal.objects.create(
        payment=payment, day=today, reason=reason, returned=returned, refunded_cents=refunded, entered_by=by
    )


@transaction.atomic
def refund_credit(
    *,
    account: Account,
    amount: Decimal,
    today: date,
    method: PaymentMethod = PaymentMethod.CHECK,
    reference: str = "",
    by: str = "",
) -> Refund:
    """Records that credit was paid back. Sending the money is the company's own business."""
    account = lock_account(account)
    left = entered_cents(amount, field="amount")
    if left > (most := selectors.refundable_cents(account)):
        raise RefusedError(
            f"At most {format_money(most)} can be refunded: the credit that no bill needs.", field="amount"
        )
    if reference.strip() and account.refunds.filter(reference=reference.strip(), cents=left):
        raise RefusedError("This refund is already recorded: same reference and amount.", field="reference")
    refund = Refund.objects.create(
        account=account, cents=left, day=today, method=method, reference=reference.strip(), entered_by=by
    )
    for payment_id, credit in selectors.credit_by_payment(account).items():
        part = min(left, credit)
        left -= part
        posting.post(
            account=account,
            day=today,
            kind=EntryKind.REFUND,
            debit=Book.CUSTOMER_CREDIT,
            credit=Book.CASH,
            cents=part,
            memo=f"Refund: {refund.get_method_display()} {refund.reference}".strip(),
            payment_id=payment_id,
        )
    signals.refund_made.send(Refund, instance=refund)
    return refund
