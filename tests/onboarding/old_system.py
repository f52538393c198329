from decimal import Decimal

from billing.ledger.models import OpeningKind
from billing.ledger.selectors import open_cents
from portal.onboarding.balances import OldBalance, enter_opening_balance, reverse_opening_balance
from tests.support.telco import day


def bring(account, amount, number="88001", dated="2026-06-10", due="2026-07-10", *, kind="invoice", on="2026-08-15",
          through=None):  # fmt: skip
    balance = OldBalance(
        account.number,
        OpeningKind(kind),
        Decimal(amount),
        day(dated),
        number,
        due and day(due),
        through and day(through),
    )
    return enter_opening_balance(balance=balance, today=day(on), by="clerk@example.com")


def reverse(opening, on="2026-08-25"):
    return reverse_opening_balance(opening=opening, reason="Keyed wrongly.", today=day(on))


def still_open(account):
    return dict(account.open_items.annotate(open=open_cents()).exclude(open=0).values_list("number", "open"))


def face(invoice):
    names = ("previous_balance", "payments", "adjustments", "current_charges", "balance_due")
    return tuple(getattr(invoice, f"{name}_cents") for name in names)
