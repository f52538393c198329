"""Gives `furnished_tenant` more of everything."""

from datetime import UTC, datetime
from decimal import Decimal

from django.core.files.base import ContentFile

from billing.accounts.models import Account
from billing.audits.models import Audit
from billing.audits.services import write_on_audit
from billing.charges.services import adjust_next_bill
from billing.contracts.services import agree_rate
from billing.deposits.services import take_deposit
from billing.factors.models import FactorReport
from billing.factors.services import attach_studies, report_methodology
from billing.orders.models import ServiceOrder
from billing.orders.services import write_on_order
from billing.retail import services as retail
from billing.retail.models import RetailOrder
from billing.subscribers.models import PicChange
from billing.subscribers.names import request_names
from billing.subscribers.presubscription import count_lines, record_pic_changes
from disputes.models import Dispute
from disputes.outages import claim_outage, grant_claim
from disputes.spreadsheet import file_claims
from disputes.timeline import post_message
from tests.support.ordering import change
from tests.support.retail import FLAT, add, carry_out, import_retail, retail_call, shop
from tests.support.telco import NORTHWIND, call, day


def _file():
    return [ContentFile(b"Notes", "notes.txt")]


def grow(telco, records, round_number, on):
    """Each round adds three accounts and a month of bills, and something to every list and timeline."""
    today, n = day(on), round_number
    opened, called = today.replace(month=today.month - 1), f"{today.replace(month=today.month - 1, day=20)}T09:00:00"
    first, virginia = records[Account], telco.account(f"VA-610{n}", opened=opened)
    accounts = [first, telco.account(f"CT-610{n}", opened=opened)]
    iowa = shop(telco, f"IA-610{n}", NORTHWIND, opened=opened)
    add(iowa, {FLAT: 2}, f"515555011{n}", f"515555012{n}", on=opened)
    services = [telco.service(each, None, opened, element="trunk_port", piu=50) for each in accounts]
    telco.import_calls(*(call("CT", cic=each.cic, start_time=called) for each in accounts), on=today)
    telco.bill(today)
    telco.import_calls(*(call("CT", cic=each.cic, start_time=f"{today}T01:00:00") for each in accounts), on=today)
    import_retail(telco, retail_call("switched_outbound", start=f"{today}T01:00:00", number=f"515555011{n}"), on=today)
    carry_out(iowa.services.first(), "suspend", today)
    retail.request_change(service=iowa.services.last(), kind="disconnect", today=today)
    for account, service in zip(accounts, services, strict=True):
        _on_an_account(telco, account, service, n, today)
    count_lines(account=virginia, month=today, lines=3, today=today)
    pic = PicChange(day=today, telephone_number="8045550100", first_selection=False, carrier_pays=True)
    record_pic_changes(account=virginia, changes=[pic], today=today)
    request_names(account=virginia, numbers=["8045550100"], recipient="Billing", today=today)
    claims = ContentFile(f"claim,invoice,amount,reason\nC{n},ETC-000001,0,other".encode(), "claims.csv")
    file_claims(carrier=first.carrier, upload=claims, now=datetime.now(UTC))
    post_message(dispute=records[Dispute], text="More.", attachments=_file(), today=today)
    write_on_audit(audit=records[Audit], text="More.", attachments=_file(), today=today)
    write_on_order(order=records[ServiceOrder], text="More.", today=today)
    retail.write_on_order(order=records[RetailOrder], text="More.", today=today)
    attach_studies(report=records[FactorReport], studies=_file())


def _on_an_account(telco, account, service, n, today):
    invoice = account.invoices.first()
    telco.dispute(invoice, "0.01", today, line=invoice.lines.filter(cents__gt=0).first().number)
    telco.pay(account, "1.00", today, reference=f"P{n}")
    telco.report(account, today, piu_originating=40 + n)
    telco.order(account, today, pon=f"MORE-{n}")
    change(service, "move_within", today)
    report_methodology(account=account, description="Sampled.", today=today)
    adjust_next_bill(account=account, amount=Decimal(1), reason="Labor", today=today)
    take_deposit(account=account, amount=Decimal("0.10"), reference=f"D{n}", today=today)
    rate = {"element": "local_switching", "rate": Decimal("0.001"), "reference": f"R{n}"}
    agree_rate(account=account, first_day=today, last_day=today, **rate)
    start = datetime(today.year, today.month, today.day - 1, 5, tzinfo=UTC)
    grant_claim(claim=claim_outage(service=service, start=start, end=start.replace(hour=15), now=today), today=today)
