"""Reads the transactions of a BAI2 file.

Not the bai2 package, which refuses a whole file for a bank's own type code or a slip in a summary record.
"""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from billing.banking.statement import MOST_ROWS, Statement, Transaction
from billing.common.refusals import RefusedError
from billing.common.tables.delimited import open_text
from billing.ledger.models import PaymentMethod

_RECORD = re.compile(r"(01|02|03|16|49|88|98|99),(.*)")
# Some banks put several records on one line, each ending in a slash. Free text runs to the end of its line.
_NEXT_RECORD = re.compile(r"(?<=/)\s*(?=(?:02|03|16|49|88|98|99),)")
_METHOD_BY_CODE = {
    **dict.fromkeys((115, 116, 174, 175, 301), PaymentMethod.CHECK),
    **dict.fromkeys((142, 143, 145, 164, 165, 169), PaymentMethod.ACH),
    **dict.fromkeys((191, 195, 208), PaymentMethod.WIRE),
}
_RETURNED_ITEM_CODES = (555, 557)
_GROUP_STATUSES = {"2": "a deletion", "3": "a correction", "4": "a test"}


@dataclass
class _Record:
    line: int
    code: str
    parts: list[str]

    def fields(self) -> deque[str]:
        return deque(field.strip() for field in ",".join(self.parts).split(","))


def is_bai2(path: Path) -> bool:
    with open_text(path) as file:
        return re.match(r"\s*01,[^,\n]*,[^,\n]*,\d{6},", file.read(400)) is not None


def _records(lines: Iterable[str]) -> list[_Record]:
    records: list[_Record] = []
    for number, line in enumerate(lines, start=1):
        for text in filter(None, _NEXT_RECORD.split(line.replace("\0", "").strip("\x1a\ufeff \t\r\n"))):
            found = _RECORD.fullmatch(text)
            part = (found[2] if found else text).removesuffix("/").rstrip()
            if found and found[1] != "88":
                records.append(_Record(number, found[1], [part]))
            elif records and (found or (records[-1].code == "16" and not re.match(r"\W*\d\d[,;]", text))):
                records[-1].parts.append(part)
            else:
                raise RefusedError(f"Line {number} is not a BAI2 record.")
    return records


def read_bai2(path: Path, *, credit_codes: range) -> Statement:
    with open_text(path) as file:
        records = _records(file)
    if records[-1].code != "99":
        raise RefusedError("The BAI2 file has no closing 99 record, so it may be cut short. Fetch it again.")
    if sum(record.code == "16" for record in records) > MOST_ROWS:
        raise RefusedError(f"The file has more than {MOST_ROWS:,} transactions. Send it in parts.")
    return Statement(list(_transactions(records, credit_codes)), list(_control_total_warnings(records)))


def _take(fields: deque[str]) -> str:
    return fields.popleft() if fields else ""


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"[+-]?0*[0-9]{1,12}", text) and len(text) < 40 else None


def _skip_availability(fields: deque[str]) -> None:
    funds_type = _take(fields).upper()
    count = 2 * (_number(_take(fields)) or 0) if funds_type == "D" else {"V": 2, "S": 3}.get(funds_type, 0)
    for _ in range(min(count, len(fields))):
        fields.popleft()


def _as_of(text: str) -> date | None:
    try:
        return date.fromisoformat(f"20{text}") if len(text) == 6 else None
    except ValueError:
        return None


def _transactions(records: Iterable[_Record], credit_codes: range) -> Iterator[Transaction]:
    day, status, group_currency, currency = None, "", "USD", "USD"
    for record in records:
        fields = [*record.fields(), *[""] * 6]
        if record.code == "02":
            status, day, group_currency = fields[2], _as_of(fields[3]), fields[5].upper() or "USD"
        elif record.code == "03":
            currency = fields[1].upper() or group_currency
        elif record.code == "16":
            problem = "" if day else "Its group has no readable date."
            if currency != "USD":
                problem = f"It is in {currency[:10]}, not US dollars."
            if status in _GROUP_STATUSES:
                problem = f"The bank marks its group as {_GROUP_STATUSES[status]}."
            yield _transaction(record, day, problem, credit_codes)


def _transaction(record: _Record, day: date | None, problem: str, credit_codes: range) -> Transaction:
    fields = record.fields()
    code, cents = _number(_take(fields)), _number(_take(fields))
    if code is None or cents is None:
        return Transaction(
            record.line, day, None, text=",".join(record.parts), problem="Its type code or amount cannot be read."
        )
    _skip_availability(fields)
    bank_reference, customer_reference = _take(fields), _take(fields)
    text = " ".join(filter(None, (customer_reference, ", ".join(filter(None, fields)))))
    if code not in credit_codes:
        if 400 <= code <= 699:
            cents, problem = -abs(cents), ""
            text = f"Returned item: {text}" if code in _RETURNED_ITEM_CODES else text
        else:
            problem = f"Type code {code} is not known as a credit or a debit."
    method = _METHOD_BY_CODE.get(code, PaymentMethod.OTHER)
    return Transaction(record.line, day, cents, method, bank_reference or customer_reference, text, problem=problem)


def _control_total_warnings(records: Iterable[_Record]) -> Iterator[str]:
    """Only warnings: banks often get these wrong."""
    summed = 0
    for record in records:
        fields = record.fields()
        first = _take(fields)
        if record.code == "03":
            summed = 0
            _take(fields)
            while fields:
                _, amount, _ = _take(fields), _take(fields), _take(fields)
                summed += _number(amount) or 0
                _skip_availability(fields)
        elif record.code == "16":
            summed += _number(_take(fields)) or 0
        elif record.code == "49" and _number(first) != summed:
            yield f"Line {record.line}: the control total is {first[:20]}, but its records add up to {summed}."
