from datetime import date
from fractions import Fraction

from django.db.models import Exists, OuterRef, QuerySet

from billing.accounts.models import Account
from billing.common.steps import counted, exact_money
from billing.deposits.models import DepositMove, MoveKind
from billing.invoices.models import BillCycle
from billing.ledger.selectors import owed_cents
from tariffs.errors import TariffError
from tariffs.rules.calendar import format_day
from tariffs.rules.interest import DAYS_IN_AN_INTEREST_YEAR, deposit_periods
from tariffs.rules.money import format_exact, format_money, round_half_away
from tariffs.rules.payments import Paid


def held_cents(account: Account) -> int:
    return sum(account.deposit_moves.values_list("cents", flat=True))


def standing_moves(account: Account) -> QuerySet[DepositMove]:
    """Without the deposits that were reversed, which count as never made."""
    return account.deposit_moves.filter(undoes=None, undone_by=None)


def unpaid_interest(account: Account, today: date) -> tuple[int, str]:
    """Since interest was last added to the deposit: the cents, and their working."""
    moves = list(standing_moves(account).order_by("day", "pk"))
    if not moves or not account.tariff.deposit.on(today).interest:
        return 0, ""
    start = max(move.day for move in moves if move.kind != MoveKind.RECEIVED or move is moves[0])
    percents = account.deposit_percents(today)
    if not percents or percents[0][0] > moves[0].day:
        raise TariffError(f"{account.company} has no deposit rate for {account.state} on {moves[0].day}.")
    periods = deposit_periods(
        changes=[Paid(move.day, move.cents) for move in moves], percents=percents, start=start, end=today
    )
    working = [
        f"From {format_day(each.start)}: {format_money(each.cents)} × {format_exact(each.percent)}% × "
        f"{counted(each.days, 'day')}/{DAYS_IN_AN_INTEREST_YEAR} = {exact_money(each.exact_cents / 100)}"
        for each in periods
    ]
    return round_half_away(sum((each.exact_cents for each in periods), Fraction())), "\n".join(working)


def interest_so_far(account: Account) -> str:
    try:
        return format_money(unpaid_interest(account, account.today())[0])
    except TariffError as error:
        return str(error)


def closed_in_credit() -> QuerySet[Account]:
    """Owed a refund. The wait for a run in a later month lets the last calls be billed first."""
    last_calls_billed = Exists(BillCycle.objects.filter(account=OuterRef("pk"), month__gt=OuterRef("closed")))
    return Account.objects.annotate(owed=owed_cents()).filter(last_calls_billed, owed__lt=0)
