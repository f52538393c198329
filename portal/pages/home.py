from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from billing.accounts.models import Account
from billing.collections.models import CollectionCase
from billing.collections.selectors import unpaid_bills
from billing.factors.selectors import unmet_methodology_deadline
from billing.invoices.models import LateAccrual
from billing.invoices.outlook import factor_outlook
from billing.invoices.schedule import first_bill_from
from billing.ledger.selectors import balance
from billing.orders.models import OrderStatus, ServiceOrder
from disputes.models import Dispute
from disputes.selectors import undecided
from portal.pages.base import CARRIER_SESSION_KEY, CarrierRequest, carrier_page


@dataclass(frozen=True)
class Deadline:
    day: date
    what: str
    account: Account
    url: str
    days_left: int
    cents: int | None = None
    accrual: LateAccrual | None = None

    @property
    def days_late(self) -> int:
        return max(0, -self.days_left)


@carrier_page
def home(request: CarrierRequest) -> HttpResponse:
    accounts = list(Account.objects.of(request.carrier).select_related("company"))
    today = {account.pk: account.today() for account in accounts}
    payments = [
        Deadline(
            bill.invoice.due,
            f"Pay invoice {bill.invoice}",
            account,
            reverse("invoice", args=[bill.invoice.pk]),
            (bill.invoice.due - today[account.pk]).days,
            bill.cents,
            getattr(bill.invoice, "accrual", None),
        )
        for account in accounts
        for bill in unpaid_bills(account)
    ]
    reports = [
        each for account in accounts if not account.closed for each in _report_deadlines(account, today[account.pk])
    ]
    balances = {account: balance(account) for account in accounts}
    rows = [
        {
            "account": account,
            "cents": balances[account],
            "next_bill": first_bill_from(account, today[account.pk], today=today[account.pk]),
        }
        for account in accounts
    ]
    open_disputes = list(undecided(Dispute.objects.of(request.carrier)))
    context = {
        "section": "home",
        "accounts": rows,
        "cases": CollectionCase.objects.of(request.carrier).filter(closed=None),
        "owed": sum(balances.values()),
        "overdue": sum(payment.cents or 0 for payment in payments if payment.days_late),
        "open_disputes": open_disputes,
        "disputed": sum(dispute.not_upheld_cents for dispute in open_disputes),
        "waiting_orders": ServiceOrder.objects.of(request.carrier).filter(status=OrderStatus.SUBMITTED).count(),
        "deadlines": sorted([*payments, *reports], key=lambda deadline: deadline.day),
    }
    return render(request, "pages/home.html", context)


def _report_deadlines(account: Account, today: date) -> Iterator[Deadline]:
    day = min(outlook.next_deadline for outlook in factor_outlook(account, today))
    yield Deadline(
        day, "Quarterly factor report", account, reverse("factors-new", args=[account.pk]), (day - today).days
    )
    if annual := unmet_methodology_deadline(account, today):
        url = reverse("methodology-new", args=[account.pk])
        yield Deadline(annual, "Annual PIU methodology report", account, url, (annual - today).days)


@carrier_page
@require_POST
def switch_carrier(request: CarrierRequest) -> HttpResponse:
    for membership in request.memberships:
        if str(membership.carrier_id) == request.POST.get("carrier"):
            request.session[CARRIER_SESSION_KEY] = membership.carrier_id
            return redirect("home")
    raise Http404
