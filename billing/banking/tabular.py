"""Reads the transactions of a CSV file or a workbook."""

import re
from pathlib import Path
from typing import Any

from billing.banking.statement import MOST_ROWS, Statement, Transaction
from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import SmallTable, read_day, read_reference
from billing.ledger.models import PaymentMethod

_OTHER_NAMES = {
    "date": ("received", "date received", "payment date", "posting date", "post date", "posted", "deposit date"),
    "amount": ("credit", "credit amount", "payment amount", "amount paid"),
    "debit": ("debit amount",),
    "reference": ("ref", "reference number", "bank reference", "check", "check no", "check number", "trace number"),
    "invoice": ("invoice number", "invoice no"),
    "account": ("ban", "account number", "account no"),
    "payer": ("name", "carrier", "remitter", "payer name"),
    "description": ("details", "text"),
    "memo": ("remittance", "note", "notes"),
    "method": ("type", "payment method", "transaction type", "credit/debit", "debit/credit"),
}
COLUMNS = Columns(
    required=("date", "amount"),
    optional=("reference", "invoice", "account", "payer", "description", "memo", "method", "debit", "currency"),
    other_names={other: name for name, others in _OTHER_NAMES.items() for other in others},
)
_METHOD_BY_WORD = {
    **dict.fromkeys(("check", "cheque", "lockbox"), PaymentMethod.CHECK),
    "ach": PaymentMethod.ACH,
    "wire": PaymentMethod.WIRE,
    "cash": PaymentMethod.CASH,
}
_DEBIT_WORDS = {"debit", "dr", "withdrawal"}


def read_table(path: Path) -> Statement:
    table = SmallTable(path, COLUMNS, most_rows=MOST_ROWS, date_columns=["date"])
    ignored = [f"These columns were not used: {', '.join(table.ignored_columns)}."] if table.ignored_columns else []
    return Statement([_transaction(table, cells) for cells in table.rows], ignored)


def _transaction(table: SmallTable, cells: dict[str, Any]) -> Transaction:
    words = re.findall(r"[a-z]+", cells["method"].lower())
    try:
        if cells["problem"]:
            raise RefusedError(cells["problem"])
        received = read_day(cells["date"])
        debit = abs(table.cents(cells["debit"])) if cells["debit"] else 0
        cents = (table.amount(cells, "amount") if cells["amount"] or not debit else 0) - debit
        reference, account = read_reference(cells["reference"]), read_reference(cells["account"])
    except RefusedError as refusal:
        whole_row = ", ".join(filter(None, (cells[name] for name in COLUMNS.names)))
        return Transaction(cells["line"], None, None, text=whole_row, problem=str(refusal))
    foreign = cells["currency"].upper() not in ("", "USD", "$")
    return Transaction(
        line=cells["line"],
        received=received,
        cents=-abs(cents) if _DEBIT_WORDS.intersection(words) else cents,
        method=next((_METHOD_BY_WORD[word] for word in words if word in _METHOD_BY_WORD), PaymentMethod.OTHER),
        reference=reference,
        text=" ".join(
            filter(None, (cells[name] for name in ("payer", "account", "invoice", "description", "memo", "method")))
        ),
        invoice=cells["invoice"],
        account=account,
        problem=f"It is in {cells['currency'][:10]}, not US dollars." if foreign else "",
    )
