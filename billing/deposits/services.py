"""Deposits and advance payments, and closing the account that they secure."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed, refuse_impossible_receipt
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.deposits import limits, selectors, signals
from billing.deposits.limits import Estimate, Limit
from billing.deposits.models import DepositMove, MoveKind
from billing.ledger import posting
from billing.ledger.models import Book, EntryKind, Payment, PaymentMethod
from billing.ledger.selectors import credit_by_payment
from billing.ledger.services import charge_for_returned_check, record_payment
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, format_money
from tariffs.rules.payments import Paid

_OTHER_BOOK = {
    MoveKind.RECEIVED: Book.CASH,
    MoveKind.REFUNDED: Book.CASH,
    MoveKind.REVERSED: Book.CASH,
    MoveKind.INTEREST: Book.INTEREST_PAID,
}


def _refuse_beyond(limit: Limit, cents: int, already: int) -> None:
    if limit.cents is not None and cents + already > limit.cents:
        held = f", of which {format_money(already)} is already held" if already else ""
        raise RefusedError(
            f"The tariff allows at most {format_money(limit.cents)}{held}: {limit.basis}.", field="amount"
        )


@transaction.atomic
def take_advance_payment(
    *,
    account: Account,
    amount: Decimal,
    today: date,
    received: date | None = None,
    estimate: Estimate | None = None,
    method: PaymentMethod = PaymentMethod.CHECK,
    reference: str = "",
    by: str = "",
) -> Payment:
    """Kept as credit and put on the next bill, ahead of any older one."""
    account = lock_account(account)
    refuse_if_closed(account)
    limit, credit = limits.advance_limit(account, estimate or Estimate(), today), credit_by_payment(account)
    waiting = sum(credit.get(payment.pk, 0) for payment in account.payments.filter(advance=True))
    _refuse_beyond(limit, entered_cents(amount, field="amount"), waiting)
    return record_payment(
        account=account,
        amount=amount,
        today=today,
        received=received,
        method=method,
        reference=reference,
        advance_basis=limit.basis,
        by=by,
    )


@transaction.atomic
def take_deposit(
    *,
    account: Account,
    amount: Decimal,
    today: date,
    received: date | None = None,
    estimate: Estimate | None = None,
    reference: str = "",
    by: str = "",
) -> DepositMove:
    account = lock_account(account)
    refuse_if_closed(account)
    terms, received, reference = account.tariff.deposit.on(today), received or today, reference.strip()
    if not terms.allowed:
        raise RefusedError(f"This account's tariff allows no deposit (§ {terms.section}).")
    refuse_impossible_receipt(account, received=received, today=today)
    cents, limit = entered_cents(amount, field="amount"), limits.deposit_limit(account, estimate or Estimate(), today)
    moves = selectors.standing_moves(account)
    if settled := moves.exclude(kind=MoveKind.RECEIVED).filter(day__gt=received).first():
        raise RefusedError(f"Interest is already settled up to {format_day(settled.day)}.", field="received")
    if reference and moves.filter(reference=reference, cents=cents, day=received):
        raise RefusedError("This deposit is already recorded: same reference, amount and date.", field="reference")
    if terms.interest and not any(start <= received for start, _ in account.deposit_percents(today)):
        raise RefusedError(
            f"A deposit earns interest. First enter the company's deposit rate for {account.state} on that date."
        )
    _refuse_beyond(limit, cents, selectors.held_cents(account))
    move = DepositMove(
        kind=MoveKind.RECEIVED, day=received, cents=cents, reference=reference, working=f"Limit: {limit.basis}."
    )
    return _book(move, account, today, by)


@transaction.atomic
def release_deposit(
    *, account: Account, refund: bool, today: date, amount: Decimal | None = None, reference: str = "", by: str = ""
) -> DepositMove:
    """Adds the interest to date, then pays it all, or `amount`, back to the carrier or into its account."""
    account = lock_account(account)
    interest, working = selectors.unpaid_interest(account, today)
    held = selectors.held_cents(account) + interest
    if not held:
        raise RefusedError(f"Account {account} has no deposit.")
    cents = held if amount is None else entered_cents(amount, field="amount")
    if cents > held:
        raise RefusedError(f"With its interest the deposit is {format_money(held)}.", field="amount")
    if interest:
        _book(DepositMove(kind=MoveKind.INTEREST, day=today, cents=interest, working=working), account, today, by)
    move = DepositMove(
        kind=MoveKind.REFUNDED if refund else MoveKind.APPLIED, day=today, cents=-cents, reference=reference.strip()
    )
    if not refund:
        move.payment = record_payment(
            account=account, amount=as_dollars(cents), method=PaymentMethod.DEPOSIT, today=today, by=by
        )
    return _book(move, account, today, by)


@transaction.atomic
def reverse_deposit(
    *,
    move: DepositMove,
    reason: str,
    today: date,
    returned_check: bool = False,
    bank_fee: Decimal | None = None,
    by: str = "",
) -> DepositMove:
    """For one that bounced or was entered by mistake. It earns no interest."""
    account = lock_account(move.account)
    reason = entered_text(reason, field="reason", asking="Give the reason.")
    bank_cents, standing = (
        entered_cents(bank_fee or Decimal(0), field="bank_fee", may_be_zero=True),
        selectors.standing_moves(account),
    )
    if not standing.filter(pk=move.pk, kind=MoveKind.RECEIVED):
        raise RefusedError("Only a deposit that was received, and still stands, can be reversed.")
    if standing.filter(pk__gt=move.pk).exclude(kind=MoveKind.RECEIVED):
        raise RefusedError("The deposit has since been released. Bill what is owed by adjusting the next bill.")
    if returned_check:
        check = Paid(move.day, move.cents)
        charge_for_returned_check(
            account=account, check=check, reference=move.reference, bank_cents=bank_cents, today=today, by=by
        )
    reversal = DepositMove(
        kind=MoveKind.REVERSED, day=today, cents=-move.cents, reference=move.reference, working=reason, undoes=move
    )
    return _book(reversal, account, today, by)


def _book(move: DepositMove, account: Account, today: date, by: str) -> DepositMove:
    move.account, move.entered_by = account, by
    move.save()
    if move.payment is None:
        posting.post(
            account=account,
            day=today,
            counts_from=move.day,
            kind=EntryKind.DEPOSIT,
            debit=_OTHER_BOOK[MoveKind(move.kind)],
            credit=Book.DEPOSITS_HELD,
            cents=move.cents,
            memo=f"Deposit {move.kind} {move.reference}".strip(),
        )
    if move.kind != MoveKind.INTEREST:
        signals.deposit_moved.send(DepositMove, instance=move)
    return move


@transaction.atomic
def close_account(*, account: Account, today: date, by: str = "") -> Account:
    """Applies the deposit. Bills go on while there are late calls or a balance, and what is left over is refunded."""
    account = lock_account(account)
    refuse_if_closed(account)
    if running := next((each for each in account.services.exclude(last_day__lte=today) if not each.void), None):
        raise RefusedError(f"Stop every service first. {running} is still running.")
    if selectors.held_cents(account):
        release_deposit(account=account, refund=False, today=today, by=by)
    account.closed = today
    account.save(update_fields=["closed"])
    return account
