"""Reads opening balances from a spreadsheet."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.files import File

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import SmallTable, read_day, read_every_row, read_reference, uploaded_table
from billing.ledger.models import OpeningKind
from portal.onboarding.balances import OldBalance
from tariffs.rules.money import as_dollars

_OTHER_NAMES = {
    "account": ("ban", "account number", "account no"),
    "amount": ("balance", "unpaid", "open amount", "amount due", "balance due"),
    "date": ("invoice date", "bill date"),
    "kind": ("type",),
    "number": ("invoice", "invoice number", "invoice no", "reference"),
    "due": ("due date",),
    "note": ("notes", "memo", "comment"),
    "carrier": ("name", "carrier name", "customer"),
}
COLUMNS = Columns(
    required=("account", "amount", "date"),
    optional=("kind", "number", "due", "late_charged_through", "carrier", "note"),
    other_names={other: name for name, others in _OTHER_NAMES.items() for other in others},
)
MOST_ROWS = 5000
_DATES = ("date", "due", "late_charged_through")
_KINDS = {
    **dict.fromkeys(("", "invoice", "unpaid invoice", "bill"), OpeningKind.INVOICE),
    **dict.fromkeys(("credit", "credit balance", "credit memo"), OpeningKind.CREDIT),
    **dict.fromkeys(("deposit", "deposit held"), OpeningKind.DEPOSIT),
}


def read_balances(upload: "File[Any]") -> list[OldBalance]:
    table = uploaded_table(upload, COLUMNS, most_rows=MOST_ROWS, date_columns=_DATES, strict=True)
    spellings = defaultdict(list)
    for number in Account.objects.values_list("number", flat=True):
        spellings[number.upper()].append(number)
    return read_every_row(table, lambda row: _balance(table, row, spellings))


def _balance(table: SmallTable, row: Mapping[str, Any], spellings: Mapping[str, list[str]]) -> OldBalance:
    account = _label(row["account"])
    if not (alike := spellings.get(account.upper())):
        raise RefusedError(f"There is no account {account[:40]!r}." if account else "The account is missing.")
    if (kind := _KINDS.get(" ".join(row["kind"].lower().split()))) is None:
        raise RefusedError(f"The kind must be invoice, credit or deposit, not {row['kind'][:40]!r}.")
    cents = table.amount(row, "amount")
    if cents < 0 and kind != OpeningKind.DEPOSIT:
        kind, cents = OpeningKind.CREDIT, -cents
    return OldBalance(
        account=alike[0] if len(alike) == 1 else account,
        kind=kind,
        amount=as_dollars(cents),
        day=read_day(row["date"]),
        number=_label(row["number"]),
        due=_day_if_any(row["due"]),
        late_charged_through=_day_if_any(row["late_charged_through"]),
        line=row["line"],
    )


def _label(text: str) -> str:
    """A spreadsheet may have made 88123.0 of it."""
    return re.sub(r"^([0-9]+)[.,]0$", r"\1", read_reference(text))


def _day_if_any(text: str) -> date | None:
    return read_day(text) if text else None
