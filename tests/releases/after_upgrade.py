"""Runs inside an installation of an earlier release: upgrades it, carries on working, and prints what it finds."""

import json
from datetime import date
from pathlib import Path

from django.core.management import call_command

from billing.accounts.models import Account
from billing.accounts.services import open_account
from billing.invoices.exports import all_bills
from billing.invoices.models import Invoice, UsageGroup
from billing.invoices.services import run_bills
from billing.orders.models import ServiceOrder
from billing.rerating.services import preview
from billing.usage import selectors
from billing.usage.models import CallImport
from billing.usage.services import import_calls
from portal.verification.services import find_faults


def billed_calls():
    return sorted(
        record_id
        for group in UsageGroup.objects.all()
        for calls in selectors.billed_calls(group.invoice.account, bill_month=group.invoice.month, group=group.key)
        for record_id in calls["record_id"]
    )


call_command("migrate", verbosity=0)
august = CallImport.objects.get(name="august.csv")
found = {
    "bills": all_bills(),
    "faults": find_faults(),
    "lines_that_rerating_would_change": sum(len(each.lines) for each in preview(invoices=Invoice.objects.all())),
    "timelines": {order.pon: [event.title for event in order.events.all()] for order in ServiceOrder.objects.all()},
    "billed_calls": billed_calls(),
    "set_aside_lines": {
        outcome: [line for rows in selectors.set_aside_rows(august, outcome=outcome) for line in rows["line"]]
        for outcome in ("duplicate", "rejected")
    },
}
again = import_calls(path=Path(__file__).parent / "first" / "august.csv", now=date(2026, 10, 7))
found["imported_again"] = {name: getattr(again, name) for name in ("read", "accepted", "duplicate", "rejected")}

first = Account.objects.get()
open_account(
    company=first.company,
    carrier=first.carrier,
    number="PA-0777",
    cic="0777",
    tariff_code=first.tariff_code,
    opened=date(2026, 10, 7),
    bill_day=5,
)
run_bills(now=date(2026, 11, 5))
found |= {"billed_calls_a_month_on": billed_calls(), "faults_a_month_on": find_faults()}
print(json.dumps(found, default=str))
