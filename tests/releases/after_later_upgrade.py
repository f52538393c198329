"""Runs inside an installation that `keep.py` made: upgrades it, carries on working, and prints what it finds."""

import json
from datetime import date

from django.core.management import call_command
from django.test import Client

from billing.invoices.exports import all_bills, priced_calls
from billing.invoices.models import Invoice
from billing.invoices.services import run_bills
from billing.rerating.services import preview
from portal.verification.services import find_faults
from tests.releases.keep import EMAIL, PASSWORD, TOKEN

call_command("migrate", verbosity=0)
client = Client(headers={"Host": "localhost", "Authorization": f"Bearer {TOKEN}"})
found = {
    "bills": all_bills(),
    "faults": find_faults(),
    "lines_that_rerating_would_change": sum(len(each.lines) for each in preview(invoices=Invoice.objects.all())),
    "retail_calls": priced_calls(Invoice.objects.get(account__retail=True))["record_id"].to_list(),
    "token": client.get("/api/v1/me/").json(),
    "signed_in": "PA-5101" in client.post("/accounts/login/", {"login": EMAIL, "password": PASSWORD}, follow=True).text,
}
november = {invoice.account_number: invoice for run in run_bills(now=date(2026, 11, 6)) for invoice in run.invoices}
lines = november["PA-5101"].lines.filter(kind="usage")
found |= {"rates_a_month_on": {line.element: line.rate for line in lines}, "faults_a_month_on": find_faults()}
found["interstate_tariff"] = november["PA-5101"].interstate_tariff_name
print(json.dumps(found, default=str))
