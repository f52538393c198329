from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from billing.accounts.models import Account
from billing.accounts.together import read_together
from billing.collections.models import CollectionCase
from billing.invoices.schedule import first_bill_from
from billing.ledger.cash_only import cash_only_since
from billing.ledger.selectors import balance
from billing.orders.models import OrderStatus, ServiceOrder
from billing.retail.models import RetailOrder
from disputes.models import Dispute
from disputes.selectors import undecided
from portal.deadlines.carriers import remembered_deadlines
from portal.deadlines.kinds import CarrierKind
from portal.deadlines.kinds import Deadline as Deadline  # Also importable from here.
from portal.memory.carriers import Memory
from portal.pages.base import CARRIER_SESSION_KEY, CarrierRequest, carrier_page, needs, remembered
from portal.pages.listing import Column, Kind, Listing, Search, link_to
from portal.people.roles import Right

MOST_OVERDUE = 8
MOST_COMING = 8
ACCOUNTS_ON_A_PAGE = 10
DAYS_TO_SHOW_A_LAST_DAY_TO_DISPUTE = 14
"""Every bill has one, and they would crowd out what must be done."""


def _standing(memory: Memory) -> dict[str, Any]:
    carrier = memory.carrier
    accounts = list(Account.objects.of(carrier).select_related("company"))
    with read_together(accounts):
        rows = [_row(account) for account in accounts]
        cash_only = [account for account in accounts if cash_only_since(account)]
    open_disputes = list(undecided(Dispute.objects.of(carrier)))
    return {
        "accounts": rows,
        "cases": list(CollectionCase.objects.of(carrier).filter(closed=None).select_related("account")),
        "owed": sum(row["cents"] for row in rows),
        "open_disputes": open_disputes,
        "offers": [dispute for dispute in open_disputes if dispute.offered_cents],
        "disputed": sum(dispute.not_upheld_cents for dispute in open_disputes),
        "waiting_orders": sum(
            model.objects.of(carrier).filter(status=OrderStatus.SUBMITTED).count()
            for model in (ServiceOrder, RetailOrder)
        ),
        "cash_only": cash_only,
    }


def _row(account: Account) -> dict[str, Any]:
    today = account.today()
    return {
        "account": account,
        "tariff": account.tariff,
        "cents": balance(account),
        "next_bill": first_bill_from(account, today, today=today),
    }


def _due_next(memory: Memory, rights: frozenset[Right]) -> dict[str, Any]:
    deadlines = remembered_deadlines(memory, rights)
    late = [each for each in deadlines if each.overdue]
    coming = [
        each
        for each in deadlines[len(late) :]
        if each.kind != CarrierKind.DISPUTE or each.days_left <= DAYS_TO_SHOW_A_LAST_DAY_TO_DISPUTE
    ]
    return {
        "overdue": sum(each.cents or 0 for each in late if each.kind == CarrierKind.PAYMENT),
        "deadlines": [*late[:MOST_OVERDUE], *coming[:MOST_COMING]],
        "deadline_count": len(deadlines),
        "more_overdue": len(late[MOST_OVERDUE:]),
    }


def _accounts(request: CarrierRequest, rows: list[dict[str, Any]]) -> Listing:
    cic = Column("CIC", "account__cic", explained="Carrier identification code")
    return Listing(
        request,
        rows,
        title="Accounts",
        columns=[
            Column("Account", "account__number", Kind.CODE, link=link_to("statement", "account__pk")),
            *([] if request.only_retail else [cic]),
            Column(
                "Tariff",
                "tariff__name",
                link=link_to("rates", "account__pk"),
                note=lambda row: f"Billed by {row['account'].company}",
            ),
            Column("Next bill", "next_bill"),
            Column("Balance", "cents", Kind.MONEY, summed=True),
        ],
        filters=[Search(["account__number", "account__cic", "tariff__name"], "Account or tariff")]
        if len(rows) > ACCOUNTS_ON_A_PAGE
        else [],
        per_page=ACCOUNTS_ON_A_PAGE,
        anchor="accounts",
    )


@carrier_page
def home(request: CarrierRequest) -> HttpResponseBase:
    memory = remembered(request)
    standing, due_next = memory.recall(_standing), memory.recall(_due_next, request.membership.rights)
    accounts = _accounts(request, standing["accounts"])
    context = {"section": "home", "list": accounts, **standing, **due_next}
    return accounts.download() or render(request, "pages/home.html", context)


@carrier_page
@needs(Right.PERSONAL)
@require_POST
def switch_carrier(request: CarrierRequest) -> HttpResponse:
    for membership in request.memberships:
        if str(membership.carrier_id) == request.POST.get("carrier"):
            request.session[CARRIER_SESSION_KEY] = membership.carrier_id
            return redirect("home")
    raise Http404
