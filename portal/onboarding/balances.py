"""Brings balances forward from the old system, and reverses a mistaken one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, lock_accounts, refuse_if_closed
from billing.common.refusals import RefusedError, entered_cents, entered_text
from billing.common.tables.cells import MOST_PROBLEMS_NAMED
from billing.common.uploads import printable
from billing.deposits.models import DepositMove, MoveKind
from billing.deposits.selectors import standing_moves
from billing.ledger import opening as ledger
from billing.ledger.models import OpeningBalance, OpeningKind, OpeningReversal
from tariffs.errors import TariffError
from tariffs.rules.calendar import bill_days, format_day
from tariffs.rules.money import format_money

_FROM_THE_OLD_SYSTEM = "Brought forward from the old system."
_EARLIEST = date(1984, 1, 1)


@dataclass(frozen=True)
class OldBalance:
    account: str
    """Its number here."""
    kind: OpeningKind
    amount: Decimal
    day: date
    number: str = ""
    due: date | None = None
    late_charged_through: date | None = None
    line: int = 0


@dataclass
class Loaded:
    added: list[OpeningBalance] = field(default_factory=list)
    already_there: int = 0
    reversed_before: int = 0


@transaction.atomic
def enter_opening_balance(*, balance: OldBalance, today: date, by: str = "") -> OpeningBalance:
    opening = _unsaved(balance, _locked_accounts([balance]), today)
    if earlier := next((each for each in _namesakes(opening) if each.stands), None):
        raise _already_entered(earlier)
    _refuse_unfit(opening, today)
    return _post_all([opening], today, by)[0]


@transaction.atomic
def load_opening_balances(*, balances: Sequence[OldBalance], source: str, today: date, by: str = "") -> Loaded:
    """Whole or not at all. A row that was loaded before is left out, even if it has since been reversed."""
    accounts, loaded, problems = _locked_accounts(balances), Loaded(), []
    lines: dict[tuple[int, str, str], int] = {}
    for balance in balances:
        try:
            opening = _unsaved(balance, accounts, today)
            if (key := (opening.account_id, opening.kind, _bare(opening.number))) in lines:
                raise RefusedError(f"It repeats line {lines[key]}. Give each row of an account its own number.")
            lines[key], opening.source = balance.line, source
            _sort_into(loaded, opening, today)
        except RefusedError as refusal:
            problems.append(f"Line {balance.line}: {refusal}")
    if problems:
        more = f" And {len(problems) - MOST_PROBLEMS_NAMED:,} more." if problems[MOST_PROBLEMS_NAMED:] else ""
        raise RefusedError("\n".join(problems[:MOST_PROBLEMS_NAMED]) + more, field="file")
    _post_all(loaded.added, today, by)
    return loaded


@transaction.atomic
def reverse_opening_balance(*, opening: OpeningBalance, reason: str, today: date, by: str = "") -> OpeningReversal:
    account = lock_account(opening.account)
    reason = entered_text(reason, field="reason", asking="Give the reason. The carrier's statement shows it.")
    if OpeningReversal.objects.filter(opening=opening).exists():
        raise RefusedError("This opening balance has already been reversed.")
    if opening.kind == OpeningKind.DEPOSIT:
        _reverse_deposit(account, opening, reason, today, by)
    return ledger.post_reversal(opening, reason=reason, today=today, by=by)


def _first_bill_day(account: Account) -> date:
    return next(bill_days(opened=account.opened, bill_day=account.bill_day, last_month_run=None))


def _locked_accounts(balances: Iterable[OldBalance]) -> dict[str, Account]:
    named = Account.objects.filter(number__in={each.account for each in balances}).select_related("company")
    return {account.number: account for account in lock_accounts(named)}


def _unsaved(balance: OldBalance, accounts: dict[str, Account], today: date) -> OpeningBalance:
    if balance.account not in accounts:
        raise RefusedError(f"There is no account {balance.account[:40]!r}. Open it first.", field="account")
    number = " ".join(balance.number.upper().split())
    if len(number) > 20 or number != printable(number):
        raise RefusedError("The number must be at most 20 plain characters.", field="number")
    if not _EARLIEST <= balance.day <= today:
        raise RefusedError(f"Check the date, {format_day(balance.day)}. It cannot be in the future.", field="day")
    invoice = balance.kind == OpeningKind.INVOICE
    return OpeningBalance(
        account=accounts[balance.account],
        kind=balance.kind,
        number=number,
        date=balance.day,
        due=balance.due if invoice else None,
        late_charged_through=balance.late_charged_through if invoice else None,
        cents=entered_cents(balance.amount, field="amount"),
    )


def _bare(number: str) -> str:
    """Saving a spreadsheet again may drop leading zeros or group the digits."""
    return re.sub(r"[,.\s]", "", number).lstrip("0") if re.fullmatch(r"[0-9,.\s]+", number) else number


def _namesakes(opening: OpeningBalance) -> list[OpeningBalance]:
    alike = opening.account.opening_balances.filter(kind=opening.kind).select_related("reversal")
    return [each for each in alike if _bare(each.number) == _bare(opening.number)]


def _facts(opening: OpeningBalance) -> tuple[object, ...]:
    return opening.cents, opening.date, opening.due, opening.late_charged_through


def _already_entered(earlier: OpeningBalance) -> RefusedError:
    return RefusedError(
        f"{earlier.description} is already on {earlier.account}, as {format_money(earlier.cents)} dated "
        f"{format_day(earlier.date)}. To correct it, reverse it first. If this is another, give it its own number.",
        field="number",
    )


def _sort_into(loaded: Loaded, opening: OpeningBalance, today: date) -> None:
    namesakes = _namesakes(opening)
    same = [each for each in namesakes if _facts(each) == _facts(opening)]
    if any(each.stands for each in same):
        loaded.already_there += 1
    elif same:
        loaded.reversed_before += 1
    elif earlier := next((each for each in namesakes if each.stands), None):
        raise _already_entered(earlier)
    else:
        _refuse_unfit(opening, today)
        loaded.added.append(opening)


def _refuse_unfit(opening: OpeningBalance, today: date) -> None:
    refuse_if_closed(opening.account)
    try:
        if opening.kind == OpeningKind.INVOICE:
            _refuse_unfit_invoice(opening)
        elif opening.kind == OpeningKind.DEPOSIT:
            _refuse_unfit_deposit(opening, today)
    except TariffError as error:
        raise RefusedError(str(error)) from error


def _refuse_unfit_invoice(opening: OpeningBalance) -> None:
    account, first = opening.account, _first_bill_day(opening.account)
    if not opening.number:
        raise RefusedError("An unpaid invoice needs its number.", field="number")
    if re.fullmatch(rf"{account.company.invoice_prefix}[ -]?[0-9]{{6,12}}", opening.number):
        raise RefusedError(
            f"{opening.number} could be taken for an invoice issued here. Give the company another invoice prefix.",
            field="number",
        )
    if opening.due is None or opening.due < opening.date:
        raise RefusedError("An unpaid invoice needs a due date, on or after its own date.", field="due")
    if opening.date >= first:
        raise RefusedError(
            f"{account} is first billed here on {format_day(first)}, so this month would be billed twice. "
            "Set the account's opening date to that of the old system's last bill.",
            field="day",
        )
    if opening.late_charged_through and opening.late_charged_through < opening.date:
        raise RefusedError("Late charges cannot end before the invoice's date.", field="late_charged_through")


def _refuse_unfit_deposit(opening: OpeningBalance, today: date) -> None:
    account = opening.account
    if settled := standing_moves(account).exclude(kind=MoveKind.RECEIVED).filter(day__gt=opening.date).first():
        raise RefusedError(f"Interest is already settled up to {format_day(settled.day)}.", field="day")
    rates = account.deposit_percents(today)
    if account.tariff.deposit.on(today).interest and not any(start <= opening.date for start, _ in rates):
        raise RefusedError(
            f"A deposit earns interest. First enter, on the company's page, its deposit rate for {account.state} "
            f"on {format_day(opening.date)}."
        )


def _post_all(openings: list[OpeningBalance], today: date, by: str) -> list[OpeningBalance]:
    for opening in openings:
        opening.entered_by = by
        ledger.post_opening(opening, today=today)
        if opening.kind == OpeningKind.DEPOSIT:
            DepositMove.objects.create(account=opening.account, entered_by=by, **_as_deposit(opening))
    for account in {each.account for each in openings if each.kind == OpeningKind.INVOICE}:
        if not account.invoices.exists():
            ledger.apply_early_payments(account, today)
    return openings


def _as_deposit(opening: OpeningBalance) -> dict[str, object]:
    return {
        "kind": MoveKind.RECEIVED,
        "day": opening.date,
        "cents": opening.cents,
        "reference": opening.number,
        "working": _FROM_THE_OLD_SYSTEM,
    }


def _reverse_deposit(account: Account, opening: OpeningBalance, reason: str, today: date, by: str) -> None:
    moves = standing_moves(account)
    move = moves.filter(**_as_deposit(opening)).first()
    if move is None or moves.filter(pk__gt=move.pk).exclude(kind=MoveKind.RECEIVED):
        raise RefusedError("The deposit has since been released or reversed. Correct it by adjusting the next bill.")
    DepositMove.objects.create(
        account=account,
        kind=MoveKind.REVERSED,
        day=today,
        cents=-move.cents,
        reference=move.reference,
        working=reason,
        undoes=move,
        entered_by=by,
    )
