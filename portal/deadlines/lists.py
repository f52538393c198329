"""The list of deadlines, as both sides see it."""

from collections.abc import Sequence
from typing import Any, cast

from django.http import HttpRequest
from django.utils.html import format_html

from portal.deadlines.kinds import CarrierKind, Deadline, StaffKind
from portal.deadlines.staff import kinds_seen_by
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range
from portal.people.models import User

SEARCH = Search(["what", "note", "account", "section"], "Invoice, order or account")
_WITHIN = {"overdue": (-1, "Overdue"), "7": (7, "Within 7 days"), "30": (30, "Within 30 days")}


def _when(deadline: Deadline) -> str:
    if not (deadline.overdue or deadline.soon):
        return deadline.when
    return format_html('<span class="badge {}">{}</span>', "overdue" if deadline.overdue else "disputed", deadline.when)


def _within(deadlines: Any, choice: str) -> list[Deadline]:
    return [each for each in deadlines if each.days_left <= _WITHIN[choice][0]]


def deadline_listing(
    request: HttpRequest,
    deadlines: list[Deadline],
    kinds: Sequence[CarrierKind | StaffKind],
    *,
    by_account: bool = True,
    per_page: int = 30,
) -> Listing:
    numbers = sorted({each.account.number for each in deadlines if each.account}) if by_account else []
    return Listing(
        request,
        deadlines,
        title="Deadlines",
        columns=[
            Column("Date", "day"),
            Column("When", "days_left", Kind.CODE, html=_when, in_download=False),
            Column("Days left", "days_left", Kind.NUMBER, on_page=False),
            Column("What", "what", link=lambda each: each.url, note="note"),
            Column("Note", "note", on_page=False),
            Column("Kind", "kind__label", on_page=False),
            Column("Account", "account__number", Kind.CODE),
            Column("Tariff section", "section", Kind.CODE),
            Column("Amount", "cents", Kind.MONEY),
        ],
        filters=[
            SEARCH,
            Choice("due", "Due", [(value, label) for value, (_, label) in _WITHIN.items()], _within),
            Choice("kind", "Kind", [(kind.value, kind.label) for kind in kinds]),
            Choice("account", "Account", [(each, each) for each in numbers], "account__number"),
            *date_range("day", "Date"),
        ],
        empty=("Nothing is due", "Each deadline appears here as soon as it is set."),
        per_page=per_page,
    )


def staff_listing(request: HttpRequest, deadlines: list[Deadline]) -> Listing:
    user = cast(User, request.user)
    return deadline_listing(request, deadlines, kinds_seen_by(user), by_account=False, per_page=15)
