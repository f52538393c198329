"""Presubscribed line counts and PIC changes. A file is taken whole or not at all, and again changes nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.selectors import account_numbered
from billing.accounts.services import lock_account, lock_accounts, refuse_if_closed
from billing.charges.models import MOST_UNITS
from billing.charges.pricing import offered_charge
from billing.charges.services import add_charge, start_service, stop_service, void_service
from billing.common.catalog import pinned_catalog
from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import (
    read_count,
    read_day,
    read_every_row,
    read_month,
    read_reference,
    read_telephone_number,
    read_yes_or_no,
    uploaded_table,
)
from billing.subscribers.models import PicChange
from tariffs.rules.calendar import ONE_DAY, Moment, add_months, format_day, month_of

MOST_ROWS = 50_000
_ACCOUNT = {"account": "ban", "account number": "ban"}
COUNT_COLUMNS = Columns(
    required=("ban", "month", "lines"), other_names=_ACCOUNT | {"line count": "lines", "count": "lines"}
)
CHANGE_COLUMNS = Columns(
    required=("ban", "date", "telephone_number", "carrier_pays"),
    optional=("first_selection",),
    other_names=_ACCOUNT | dict.fromkeys(("ani", "wtn", "number", "phone"), "telephone_number"),
)


@transaction.atomic
def count_lines(*, account: Account, month: date, lines: int, today: date, by: str = "") -> bool:
    """Makes the account's line charge follow the count, from that month to the next one counted.

    False if it did already.
    """
    account, month = lock_account(account), month_of(month)
    _refuse_unfit_count(account, month, lines, today)
    later = account.line_counts.filter(month__gt=month).order_by("month").first()
    account.line_counts.update_or_create(month=month, defaults={"lines": lines, "entered": today, "entered_by": by})
    element, first_day = account.access_tariff.presubscription.line_charge, max(month, account.opened)
    last_day = later.month - ONE_DAY if later else date.max
    running = [
        each
        for each in account.services.filter(element=element, first_day__lte=last_day).exclude(last_day__lt=first_day)
        if not each.void
    ]
    whole = all(each.first_day <= first_day and (each.last_day or date.max) >= last_day for each in running)
    if whole and sum(each.quantity for each in running) == lines:
        return False

    def run(quantity: int, start: date, end: date) -> None:
        service = start_service(
            account=account, element=element, quantity=quantity, first_day=start, today=today, by=by
        )
        if end != date.max:
            stop_service(service=service, last_day=end, waive_minimum=True, today=today, by=by)

    for service in running:
        if (service.last_day or date.max) > last_day:
            run(service.quantity, last_day + ONE_DAY, service.last_day or date.max)
        if service.first_day < first_day:
            stop_service(service=service, last_day=first_day - ONE_DAY, waive_minimum=True, today=today, by=by)
        else:
            void_service(service=service, by=by)
    if lines:
        run(lines, first_day, last_day)
    return True


def _refuse_unfit_count(account: Account, month: date, lines: int, today: date) -> None:
    refuse_if_closed(account)
    offered_charge(account, account.access_tariff.presubscription.line_charge, "month")
    if not month_of(account.opened) <= month <= add_months(today, 1):
        raise RefusedError(f"Account {account} takes counts from {account.opened:%B %Y} to next month.", field="month")
    if not 0 <= lines <= MOST_UNITS:
        raise RefusedError(f"A count is from 0 to {MOST_UNITS:,}.", field="lines")


@transaction.atomic
def load_line_counts(*, upload: "File[Any]", now: Moment, by: str = "") -> tuple[int, int]:
    """How many rows there were, and how many changed a charge."""
    table = uploaded_table(upload, COUNT_COLUMNS, most_rows=MOST_ROWS, date_columns=["month"])
    accounts, counts = Account.objects.in_bulk(field_name="number"), dict[tuple[Account, date], int]()

    def read(cells: Mapping[str, Any]) -> None:
        account = account_numbered(read_reference(cells["ban"]), accounts)
        month, lines = read_month(cells["month"]), read_count(cells["lines"], "The count")
        _refuse_unfit_count(account, month, lines, account.day_of(now))
        if (account, month) in counts:
            raise RefusedError(f"{account} has another row for {month:%B %Y}.")
        counts[account, month] = lines

    read_every_row(table, read)
    lock_accounts(Account.objects.filter(pk__in={account.pk for account, _ in counts}))
    changed = [
        count_lines(account=account, month=month, lines=lines, today=account.day_of(now), by=by)
        for (account, month), lines in sorted(counts.items(), key=lambda item: item[0][1], reverse=True)
    ]
    return len(changed), sum(changed)


@transaction.atomic
def record_pic_changes(*, account: Account, changes: Sequence[PicChange], today: date, by: str = "") -> list[PicChange]:
    """Returns those that are new.

    Only a change that the carrier asked to pay for is charged, and never a first selection.
    """
    account = lock_account(account)
    on_record = account.pic_changes.filter(day__in={each.day for each in changes})
    known, new = {(each.day, each.telephone_number): each for each in on_record}, []
    for each in changes:
        earlier = known.setdefault((each.day, each.telephone_number), each)
        if earlier is each:
            new.append(each)
        elif (earlier.first_selection, earlier.carrier_pays) != (each.first_selection, each.carrier_pays):
            raise RefusedError(
                f"The change of {each.telephone_number} on {format_day(each.day)} is on record with other terms. "
                "Leave its row out, and put its charge right by adjusting the next bill.",
                field="file",
            )
    if payable := [each for each in new if each.carrier_pays and not each.first_selection]:
        first, last = min(each.day for each in payable), max(each.day for each in payable)
        note = format_day(first) if first == last else f"{format_day(first)} to {format_day(last)}"
        element = account.access_tariff.presubscription.change_charge
        charge = add_charge(account=account, element=element, quantity=len(payable), note=note, today=today, by=by)[0]
        for each in payable:
            each.charge = charge
    for each in new:
        each.account = account
    return PicChange.objects.bulk_create(new, batch_size=2000)


@transaction.atomic
def load_pic_changes(*, upload: "File[Any]", now: Moment, by: str = "") -> tuple[int, list[PicChange]]:
    """How many rows there were, and the changes that are new."""
    table = uploaded_table(upload, CHANGE_COLUMNS, most_rows=MOST_ROWS, date_columns=["date"], strict=True)
    accounts = Account.objects.in_bulk(field_name="number")
    changes: dict[Account, dict[tuple[date, str], PicChange]] = defaultdict(dict)

    def read(cells: Mapping[str, Any]) -> None:
        account = account_numbered(read_reference(cells["ban"]), accounts)
        change = PicChange(
            day=read_day(cells["date"]),
            telephone_number=read_telephone_number(cells["telephone_number"]),
            first_selection=read_yes_or_no(cells["first_selection"], "first_selection"),
            carrier_pays=read_yes_or_no(cells["carrier_pays"], "carrier_pays"),
        )
        offered_charge(account, account.access_tariff.presubscription.change_charge, "occurrence")
        if not account.opened <= change.day <= account.day_of(now):
            raise RefusedError(f"The date must be from {format_day(account.opened)}, when {account} opened, to today.")
        same = changes[account].setdefault((change.day, change.telephone_number), change)
        if (same.first_selection, same.carrier_pays) != (change.first_selection, change.carrier_pays):
            raise RefusedError("An earlier row says otherwise of the same number and day.")

    with pinned_catalog():
        read_every_row(table, read)
    return len(table.rows), [
        change
        for account in lock_accounts(Account.objects.filter(pk__in=[each.pk for each in changes]))
        for change in record_pic_changes(
            account=account, changes=list(changes[account].values()), today=account.day_of(now), by=by
        )
    ]
