from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from billing.accounts.models import Account
from billing.audits.models import Audit, AuditStatus
from billing.collections.models import CollectionCase
from billing.collections.selectors import Unpaid, unpaid_bills
from billing.factors.selectors import unmet_methodology_deadline
from billing.invoices.models import LateAccrual
from billing.invoices.outlook import factor_outlook
from billing.invoices.schedule import first_bill_from
from billing.ledger.cash_only import cash_only_since
from billing.ledger.selectors import balance
from billing.orders.models import PENDING, OrderStatus, ServiceOrder
from billing.orders.selectors import advance_held_cents
from billing.retail.models import RetailOrder
from disputes.models import Dispute
from disputes.selectors import undecided
from portal.pages.base import CARRIER_SESSION_KEY, CarrierRequest, carrier_page, needs
from portal.people.roles import Right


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
        for bill in _to_pay(account, today[account.pk])
    ]
    reports = [
        each
        for account in accounts
        if not (account.closed or account.retail)
        for each in _report_deadlines(account, today[account.pk])
    ]
    reports += _order_and_audit_deadlines(request, today)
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
        "waiting_orders": sum(
            model.objects.of(request.carrier).filter(status=OrderStatus.SUBMITTED).count()
            for model in (ServiceOrder, RetailOrder)
        ),
        "cash_only": [account for account in accounts if cash_only_since(account)],
        "deadlines": sorted([*payments, *reports], key=lambda deadline: deadline.day),
    }
    return render(request, "pages/home.html", context)


def _to_pay(account: Account, today: date) -> list[Unpaid]:
    """Credit is applied on the next bill date, which is too late for a bill that falls due before then."""
    next_bill = first_bill_from(account, today, today=today)
    whole = [each for each in unpaid_bills(account, less_credit=False) if today <= each.invoice.due < next_bill]
    return list({each.invoice: each for each in (*unpaid_bills(account), *whole)}.values())


def _report_deadlines(account: Account, today: date) -> Iterator[Deadline]:
    day = min(outlook.next_deadline for outlook in factor_outlook(account, today))
    yield Deadline(
        day, "Quarterly factor report", account, reverse("factors-new", args=[account.pk]), (day - today).days
    )
    if annual := unmet_methodology_deadline(account, today):
        url = reverse("methodology-new", args=[account.pk])
        yield Deadline(annual, "Annual PIU methodology report", account, url, (annual - today).days)


def _order_and_audit_deadlines(request: CarrierRequest, today: dict[int, date]) -> Iterator[Deadline]:
    def deadline(day: date, what: str, record: ServiceOrder | Audit, cents: int | None = None) -> Deadline:
        url = reverse("audit" if isinstance(record, Audit) else "order", args=[record.pk])
        return Deadline(day, what, record.account, url, (day - today[record.account_id]).days, cents)

    for order in ServiceOrder.objects.of(request.carrier).filter(status__in=PENDING).select_related("account"):
        if order.advance_due:
            yield deadline(
                order.advance_due,
                f"Pay for advance order {order.pon}",
                order,
                order.advance_cents - advance_held_cents(order),
            )
        elif order.status == OrderStatus.READY and order.deadline:
            yield deadline(order.deadline, f"Accept or cancel order {order.pon}", order)
        elif (quote := order.quote) and not quote.accepted and quote.open_until >= today[order.account_id]:
            yield deadline(quote.open_until, f"Answer the quote on order {order.pon}", order)
    for audit in Audit.objects.of(request.carrier).filter(status=AuditStatus.OPEN, asked_by_carrier=False):
        if audit.records_due:
            yield deadline(audit.records_due, f"Send the records for {audit}", audit)


@carrier_page
@needs(Right.PERSONAL)
@require_POST
def switch_carrier(request: CarrierRequest) -> HttpResponse:
    for membership in request.memberships:
        if str(membership.carrier_id) == request.POST.get("carrier"):
            request.session[CARRIER_SESSION_KEY] = membership.carrier_id
            return redirect("home")
    raise Http404
