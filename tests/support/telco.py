"""A small telephone company for tests, driven through the product's own services."""

import csv
import io
from datetime import date
from decimal import Decimal
from itertools import count

from django.test import Client

from billing.accounts.models import Carrier, Company, Office
from billing.accounts.services import open_account, save_office
from billing.charges.services import start_service
from billing.factors.services import report_factors
from billing.invoices.derivation import derive
from billing.invoices.schedule import next_bill_day
from billing.invoices.services import run_bills
from billing.ledger.services import record_payment
from billing.orders.services import place_order
from billing.usage.services import import_calls
from disputes.services import decide_dispute, file_dispute
from portal.people.models import Membership, User
from portal.people.tokens import issue_token
from tariffs.vocabulary import Factor

PASSWORD = "a long test password"
NORTHWIND, BLUEBIRD = "Northwind Long Distance", "Bluebird Carrier Services"
TARIFFS = {"PA": "granite-pa", "VA": "granite-va", "CT": "sage-ct"}
END_OFFICES = {"PA": "PHLAPAXADS0", "VA": "RCMDVAXADS0", "CT": "HRFRCTXADS0"}
IN_STATE = {"PA": "4125550110", "VA": "7035550110", "CT": "2035550110"}
HEADER = "record_id,start_time,duration_seconds,direction,calling_number,called_number,cic,end_office,route,lrn"

_record_ids = count(1)


def day(text):
    return text if isinstance(text, date) else date.fromisoformat(text)


def call(state="PA", **changes):
    """An intrastate originating call of 1,000 minutes in August 2026, as a line of a call file."""
    cells = {
        "record_id": f"R{next(_record_ids)}",
        "start_time": "2026-08-03T09:15:00",
        "duration_seconds": "60000",
        "direction": "O",
        "calling_number": "2155550101",
        "called_number": IN_STATE[state],
        "cic": "5101",
        "end_office": END_OFFICES[state],
        "route": "direct",
        "lrn": "",
    }
    return ",".join(str(value) for value in (cells | changes).values())


def amounts(invoice, kind):
    return [line.cents for line in invoice.lines.filter(kind=kind)]


def working(line):
    return [(step.name, step.working, step.result) for step in derive(line)]


def csv_rows(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode())))


def staff_client():
    client = Client()
    client.force_login(
        User.objects.filter(is_superuser=True).first() or User.objects.create_superuser("staff@example.com")
    )
    return client


class Telco:
    def __init__(self, folder):
        self.folder = folder
        self.company = Company.objects.create(
            name="Example Telephone Company", invoice_prefix="ETC", pvu_b=10, billing_email="office@example.com"
        )
        self.tandem = self.office("PHLAPAXT01T", v=5527, h=2873)
        self.office(END_OFFICES["PA"], tandem=self.tandem, territory="verizon-pennsylvania")
        self.office(END_OFFICES["VA"], tandem=self.tandem)
        self.office(END_OFFICES["CT"], tandem=self.tandem)

    def office(self, clli, **fields):
        fields = {"company": self.company, "state": clli[4:6], "v": 5498, "h": 2895} | fields
        return save_office(office=Office(clli=clli, **fields))

    def account(self, number="PA-5101", carrier=NORTHWIND, opened="2026-08-10", **fields):
        """Its number gives its state and CIC. Its first bill is on September 5, 2026."""
        usual = {"company": self.company, "tariff_code": TARIFFS.get(number[:2]), "cic": number[-4:], "bill_day": 5}
        carrier, _ = Carrier.objects.get_or_create(name=carrier)
        return open_account(number=number, carrier=carrier, opened=day(opened), **(usual | fields))

    def call_file(self, *lines):
        path = self.folder / f"calls-{next(_record_ids)}.csv"
        path.write_text("\n".join([HEADER, *lines]) + "\n")
        return path

    def import_calls(self, *lines, on="2026-09-01"):
        return import_calls(path=self.call_file(*lines), now=day(on))

    def import_bytes(self, content, source=None, on="2026-09-01"):
        path = self.call_file()
        path.write_bytes(content)
        return import_calls(path=path, now=day(on), source=source)

    def give_prefix(self, prefix, state="PA"):
        office = Office.objects.get(clli=END_OFFICES[state])
        office.prefixes.append(prefix)
        save_office(office=office)

    def bill(self, on="2026-09-05"):
        runs = run_bills(now=day(on))
        assert [run.failure for run in runs if run.failure] == []
        return [invoice for run in runs for invoice in run.invoices]

    def billed_account(self, number="PA-5101", carrier=NORTHWIND, **fields):
        """An invoice of September 5, 2026 for one call. In Pennsylvania it has one line, of $17.25."""
        account = self.account(number, carrier, **fields)
        self.import_calls(call(number[:2], cic=account.cic))
        self.bill()
        return account.invoices.get()

    def report(self, account, on, **values):
        return report_factors(account=account, values={Factor(name): v for name, v in values.items()}, today=day(on))

    def pay(self, account, amount, on, invoice=None, **more):
        bill = invoice.open_item if invoice else None
        return record_payment(account=account, amount=Decimal(amount), today=day(on), bill=bill, **more)

    def dispute(self, invoice, amount, on="2026-09-10", line=1, **more):
        more = {"reason": "wrong_minutes", "explanation": "Our records show fewer."} | more
        return file_dispute(invoice=invoice, amounts={line: Decimal(amount)}, today=day(on), **more)

    def decide(self, dispute, upheld, on="2026-09-20"):
        line = dispute.lines.get().line.number
        return decide_dispute(dispute=dispute, upheld={line: Decimal(upheld)}, decision="Checked.", today=day(on))

    def service(self, account, rate="1000.00", on="2026-09-01", **more):
        more = {"element": "special_arrangement", "quantity": 1, "rate": rate and Decimal(rate)} | more
        return start_service(account=account, today=day(on), **more)

    def monthly_bill(self, number="PA-5101", rate="1000.00", **fields):
        """An invoice of September 5, 2026, due October 5, with one line for a service that goes on."""
        account = self.account(number, **fields)
        self.service(account, rate)
        self.bill()
        return account.invoices.get()

    def bill_until(self, account, last):
        """Runs each cycle on its own day, and returns the last invoice."""
        while (next_day := next_bill_day(account)) <= day(last):
            self.bill(next_day)
        return account.invoices.first()

    def order(self, account, on="2026-09-10", **fields):
        return place_order(account=account, today=day(on), **({"pon": "PON-1", "trunks": 4} | fields))

    def membership(self, carrier, role=None):
        """An administrator, unless given a role. Each role is another user."""
        email = f"{f'only-{role}' if role else 'billing'}@{carrier.name.split()[0].lower()}.example"
        user = User.objects.filter(email=email).first() or User.objects.create_user(email, PASSWORD)
        return Membership.objects.get_or_create(user=user, carrier=carrier, defaults={"role": role or "administrator"})[
            0
        ]

    def client(self, carrier, role=None):
        """Both signed in and holding an API token."""
        membership = self.membership(carrier, role)
        client = Client(headers={"Authorization": f"Bearer {issue_token(membership=membership)}"})
        client.force_login(membership.user)
        return client
