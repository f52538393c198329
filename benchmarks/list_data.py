"""Ten carriers with 100 accounts each and two years of bills, written in bulk, and one business customer."""

from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.utils import timezone

from benchmarks.list_records import fill_the_rest, stored
from benchmarks.traffic import STATES, cic
from billing.accounts.models import Account, Carrier, Company, Office
from billing.accounts.services import open_account, save_office
from billing.charges.models import Service
from billing.contracts.models import ContractRate
from billing.factors.models import FactorReport, FactorValue
from billing.invoices.models import BillCycle, Invoice, InvoiceLine, UsageGroup
from billing.ledger.models import Entry, Hold, OpenItem, Payment, PendingCharge
from billing.orders.models import ServiceOrder
from billing.retail.services import order_additions
from billing.subscribers.models import LineCount, NameRequest, PicChange
from billing.usage.services import import_calls
from disputes.models import Dispute, DisputeLine, OutageClaim
from tariffs.rules.calendar import add_months, month_of

CARRIERS, ACCOUNTS_OF_A_CARRIER, BILLS = 10, 100, 24
SERVICES, TRUNKS, RATE_CENTS, UNPAID_BILLS = 3, 24, 500, 2


def fill(today: date) -> tuple[Carrier, Carrier]:
    """Returns one of the carriers, and the business."""
    months = [add_months(month_of(today), back) for back in range(1 - BILLS, 1)]
    company = Company.objects.create(name="Example Telephone Company", invoice_prefix="ETC", pvu_b=10)
    accounts = _accounts(company, months[0] - timedelta(days=20))
    trunks = {"quantity": TRUNKS, "piu": 50, "first_day": accounts[0].opened}
    services = stored(
        Service(account=each, element="trunk_port", name="Trunk port", label=f"{each}/{n}", **trunks)
        for each in accounts
        for n in range(SERVICES)
    )  # fmt: skip
    invoices = _bills(company, accounts, months)
    _pay(invoices[: -UNPAID_BILLS * len(accounts)])
    _dispute(_lines(invoices, services)[-UNPAID_BILLS * len(services) :: SERVICES])
    _orders_and_claims(services, today)
    _reports_and_requests(accounts, months)
    _unbilled_calls(accounts, today)
    _usage(invoices)
    fill_the_rest(accounts, invoices[-len(accounts) :], today)
    return accounts[0].carrier, _business(company, today)


def _accounts(company: Company, opened: date) -> list[Account]:
    for state in STATES:
        place = {"state": state.code, "v": 5500, "h": 2900, "territory": state.territory}
        save_office(office=Office(company=company, clli=f"BNCH{state.code}XADS0", **place))
    carriers = stored(Carrier(name=f"Example Carrier {number}") for number in range(CARRIERS))
    places = ((number, STATES[number % len(STATES)]) for number in range(CARRIERS * ACCOUNTS_OF_A_CARRIER))
    return stored(
        Account(
            company=company, carrier=carriers[number % CARRIERS], number=f"{state.code}-{cic(number)}",
            cic=cic(number), tariff_code=state.tariff, state=state.code, opened=opened, bill_day=1,
        )
        for number, state in places
    )  # fmt: skip


def _bills(company: Company, accounts: Sequence[Account], months: Sequence[date]) -> list[Invoice]:
    """Month by month, as bill runs write them, so that one carrier's are spread over the whole table."""
    cents, cycles = SERVICES * TRUNKS * RATE_CENTS, [(account, month) for month in months for account in accounts]
    stored(BillCycle(account=account, month=month, ran=month) for account, month in cycles)
    items = stored(
        OpenItem(account=account, number=f"ETC-{n:06}", month=month, date=month, due=month + timedelta(30), cents=cents)
        for n, (account, month) in enumerate(cycles, start=1)
    )
    entries = stored(_entry(item, "bill", "receivable", "interstate_revenue", bill=item) for item in items)
    return stored(
        Invoice(
            account=item.account, company=company, open_item=item, sequence=n, number=item.number, month=item.month,
            date=item.date, due=item.due, dispute_by=item.date + timedelta(90), account_number=item.account.number,
            state=item.account.state, illustrative=True, previous_balance_cents=0, payments_cents=0,
            adjustments_cents=0, current_charges_cents=cents, balance_due_cents=cents, last_entry_id=entry.pk,
            line_count=SERVICES, group_count=1, activity_count=0,
        )
        for n, (item, entry) in enumerate(zip(items, entries, strict=True), start=1)
    )  # fmt: skip


def _entry(item: OpenItem, kind: str, debit: str, credit: str, **links: Any) -> Entry:
    day = item.date if kind == "bill" else item.due
    books = {"kind": kind, "debit": debit, "credit": credit, "memo": f"{kind.capitalize()} {item}"}
    return Entry(account=item.account, day=day, posted=day, cents=item.cents, **books, **links)


def _pay(invoices: Sequence[Invoice]) -> None:
    items = [invoice.open_item for invoice in invoices]
    payments = stored(
        Payment(account=item.account, cents=item.cents, received=item.due, entered=item.due, method="ach")
        for item in items
    )
    stored(
        entry
        for item, payment in zip(items, payments, strict=True)
        for entry in (
            _entry(item, "payment", "cash", "customer_credit", payment=payment),
            _entry(item, "application", "customer_credit", "receivable", payment=payment, bill=item),
        )
    )


def _lines(invoices: Sequence[Invoice], services: Sequence[Service]) -> list[InvoiceLine]:
    by_account = {each.account_id: services[n : n + SERVICES] for n, each in list(enumerate(services))[::SERVICES]}
    return stored(
        InvoiceLine(
            invoice=invoice, number=number, kind="recurring", description=service.name, jurisdiction="interstate",
            cents=TRUNKS * RATE_CENTS, service=service, service_month=invoice.month,
            basis={"rate": str(RATE_CENTS // 100), "source": "Each month."},
        )
        for invoice in invoices
        for number, service in enumerate(by_account[invoice.account_id], start=1)
    )  # fmt: skip


def _usage(invoices: Sequence[Invoice]) -> None:
    sums = dict.fromkeys(("unknown_ms", "presumed_ms", "voip", "interstate_queries", "intrastate_queries"), 0)
    sums |= {"interstate": 50, "intrastate": 50, "interstate_ms": 3_000_000, "intrastate_ms": 3_000_000}
    stored(
        UsageGroup(
            invoice=each, number=1, end_office=f"BNCH{each.state}XADS0", first_day=each.month, last_day=each.month,
            traffic="originating", route="direct", calls=10, minutes=100, piu=50, piu_source="reported",
            share_method="piu", call_share_fraction="1/2", share_fraction="1/2", **sums,
        )
        for each in invoices
    )  # fmt: skip


def _dispute(lines: Sequence[InvoiceLine]) -> None:
    holds = stored(Hold(bill=line.invoice.open_item, cents=100, placed=line.invoice.date) for line in lines)
    disputes = stored(
        Dispute(invoice=line.invoice, reason="wrong_rate", cents=100, received=hold.placed, hold=hold)
        for line, hold in zip(lines, holds, strict=True)
    )
    stored(DisputeLine(dispute=each, line=line, cents=100) for each, line in zip(disputes, lines, strict=True))


def _orders_and_claims(services: Sequence[Service], today: date) -> None:
    stored(
        ServiceOrder(
            account=each.account, pon=f"P{each.pk}", trunks=TRUNKS, ordered=today - timedelta(each.pk % 90),
            interval="standard", standard_date=today, status="submitted" if each.pk % 7 == 0 else "in_service",
        )
        for each in services
    )  # fmt: skip
    start = timezone.now() - timedelta(days=3)
    stored(
        OutageClaim(service=each, start=start, end=start + timedelta(hours=9), received=today, cents=400)
        for each in services[::SERVICES]
    )


def _reports_and_requests(accounts: Sequence[Account], months: Sequence[date]) -> None:
    last = months[-1]
    reports = stored(FactorReport(account=each, received=month) for month in months[::3] for each in accounts)
    stored(
        FactorValue(report=each, factor="piu_originating", percent=50, late=False, scheduled_from=each.received)
        for each in reports
    )
    stored(
        ContractRate(
            account=each, kind="contract", reference=f"C{each.pk}", tariff_code=each.tariff_code, rate="0.001",
            element="local_switching", name="Local switching", first_day=months[0], last_day=add_months(last, 12),
        )
        for each in accounts
    )  # fmt: skip
    stored(PendingCharge(account=each, day=last, kind="one_time", description="Labor", cents=900) for each in accounts)
    stored(LineCount(account=each, month=month, lines=9, entered=month) for month in months[-3:] for each in accounts)
    stored(
        PicChange(account=each, day=last, telephone_number="2035550100", first_selection=True, carrier_pays=False)
        for each in accounts
    )
    stored(
        NameRequest(account=each, numbers=["2035550100"], mechanized=True, received=last, due=last) for each in accounts
    )


def _unbilled_calls(accounts: Sequence[Account], today: date) -> None:
    """Through the import, which keeps their daily totals."""
    rows = (
        f"{each.pk}{direction}{back},{today - timedelta(back)}T09:00:00,600,{direction},2155550101,3125550110,"
        f"{each.cic},BNCH{each.state}XADS0,direct"
        for each in accounts
        for direction in "OT"
        for back in range(1, 16)
    )
    header = "record_id,start_time,duration_seconds,direction,calling_number,called_number,cic,end_office,route"
    with TemporaryDirectory() as folder:
        path = Path(folder, "calls.csv")
        path.write_text("\n".join([header, *rows]))
        import_calls(path=path, now=today)


def _business(company: Company, today: date) -> Carrier:
    business = Carrier.objects.create(name="Example Business")
    place: dict[str, Any] = {"tariff_code": "granite-ia", "territory": "qwest", "opened": today, "bill_day": 5}
    account = open_account(company=company, carrier=business, number="IA-1", **place)
    for _ in range(60):
        order_additions(account=account, quantities={"business_flat_rate_line_single": 1}, today=today)
    return business
