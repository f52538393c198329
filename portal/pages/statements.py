from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from billing.accounts.models import Account
from billing.collections.selectors import open_case, overdue_bills, total_cents
from billing.deposits import selectors as deposits
from billing.ledger.models import Payment, PendingCharge
from billing.ledger.selectors import balance, cents_by_bill, waiting
from billing.reports.period import PeriodForm
from billing.reports.report import FORMATS
from billing.reports.statement import statement
from portal.pages.base import CarrierRequest, carried_out, carrier_page, own


@carrier_page
def first_statement(request: CarrierRequest) -> HttpResponse:
    account = Account.objects.of(request.carrier).first()
    return redirect("statement", account.pk) if account else redirect("home")


@carrier_page
def account_statement(request: CarrierRequest, account_id: int) -> HttpResponseBase:
    account = own(request, Account, pk=account_id)
    today, form = account.today(), PeriodForm(request.GET)
    found = carried_out(form, lambda: statement(account, form.period(today)))
    if found and (file_format := request.GET.get("format", "")) in FORMATS:
        return found.report().download(file_format)
    payments = Payment.objects.of(request.carrier).filter(account=account).select_related("reversal")
    in_period = payments.filter(entered__range=(found.period.start, found.period.end)) if found else ()
    context = {
        "section": "statements",
        "account": account,
        "accounts": Account.objects.of(request.carrier),
        "form": form,
        "report": found and found.report(),
        "balance": balance(account),
        "overdue": total_cents(overdue_bills(account, today)),
        "case": open_case(account),
        "accruing": sum(account.invoices.exclude(accrual=None).values_list("accrual__unbilled_cents", flat=True)),
        "deposit": deposits.held_cents(account),
        "deposit_interest": deposits.interest_so_far(account),
        "deposit_moves": account.deposit_moves.all(),
        "pending": waiting(PendingCharge.objects.of(request.carrier).filter(account=account)),
        "payments": [(payment, cents_by_bill(payment)) for payment in in_period],
    }
    return render(request, "pages/statement.html", context)
