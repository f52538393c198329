from django.http import Http404, HttpResponse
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
from portal.deadlines.carriers import deadlines_on
from portal.deadlines.kinds import CarrierKind, with_links_for
from portal.deadlines.kinds import Deadline as Deadline  # Also importable from here.
from portal.pages.base import CARRIER_SESSION_KEY, CarrierRequest, carrier_page, needs
from portal.people.roles import Right

MOST_OVERDUE = 8
MOST_COMING = 8
DAYS_TO_SHOW_A_LAST_DAY_TO_DISPUTE = 14
"""Every bill has one, and they would crowd out what must be done."""


@carrier_page
def home(request: CarrierRequest) -> HttpResponse:
    accounts = list(Account.objects.of(request.carrier).select_related("company"))
    with read_together(accounts):
        deadlines = deadlines_on(request.carrier, accounts)
        balances = {account: balance(account) for account in accounts}
        today = {account: account.today() for account in accounts}
        rows = [
            {
                "account": account,
                "tariff": account.tariff,
                "cents": balances[account],
                "next_bill": first_bill_from(account, today[account], today=today[account]),
            }
            for account in accounts
        ]
        cash_only = [account for account in accounts if cash_only_since(account)]
    late = [each for each in deadlines if each.overdue]
    coming = [
        each
        for each in deadlines[len(late) :]
        if each.kind != CarrierKind.DISPUTE or each.days_left <= DAYS_TO_SHOW_A_LAST_DAY_TO_DISPUTE
    ]
    open_disputes = list(undecided(Dispute.objects.of(request.carrier)))
    context = {
        "section": "home",
        "accounts": rows,
        "cases": CollectionCase.objects.of(request.carrier).filter(closed=None).select_related("account"),
        "owed": sum(balances.values()),
        "overdue": sum(each.cents or 0 for each in late if each.kind == CarrierKind.PAYMENT),
        "open_disputes": open_disputes,
        "disputed": sum(dispute.not_upheld_cents for dispute in open_disputes),
        "waiting_orders": sum(
            model.objects.of(request.carrier).filter(status=OrderStatus.SUBMITTED).count()
            for model in (ServiceOrder, RetailOrder)
        ),
        "cash_only": cash_only,
        "deadlines": with_links_for(request.membership.rights, [*late[:MOST_OVERDUE], *coming[:MOST_COMING]]),
        "deadline_count": len(deadlines),
        "more_overdue": len(late[MOST_OVERDUE:]),
    }
    return render(request, "pages/home.html", context)


@carrier_page
@needs(Right.PERSONAL)
@require_POST
def switch_carrier(request: CarrierRequest) -> HttpResponse:
    for membership in request.memberships:
        if str(membership.carrier_id) == request.POST.get("carrier"):
            request.session[CARRIER_SESSION_KEY] = membership.carrier_id
            return redirect("home")
    raise Http404
