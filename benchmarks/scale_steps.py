"""The steps of scale.py. Workers bill by the real clock, so the calls are last month's."""

import time
from datetime import timedelta
from pathlib import Path
from typing import Any

import polars as pl
from django.core.management import call_command
from django.utils import timezone
from pypdf import PdfReader

from benchmarks import traffic
from benchmarks.company import set_up_company
from billing.accounts.models import Account, Carrier, Company, Office
from billing.accounts.services import open_account, save_office
from billing.charges.models import Service
from billing.charges.services import start_service
from billing.common.jobs import replaying
from billing.invoices.models import BillFailure, Invoice
from billing.invoices.pdf import stored_pdf
from billing.invoices.services import bill_account
from billing.invoices.tasks import sweep_bills
from billing.usage.services import import_calls
from portal.verification.services import find_faults
from tariffs.rules.calendar import add_months, month_of

CALLS_OF_AN_ACCOUNT, OFFICES_OF_AN_ACCOUNT = 200, 3
SECONDS_WITHOUT_A_BILL = 120
LINES_OF_A_GROUP = 6
OPENED = add_months(month_of(timezone.localdate() - timedelta(days=1)), -1) + timedelta(days=1)


def _open(number: str, **terms: Any) -> Account:
    carrier = Carrier.objects.create(name=f"Example Customer {number}", billing_email="billing@carrier.example")
    company = Company.objects.get()
    return open_account(company=company, carrier=carrier, number=number, opened=OPENED, bill_day=1, **terms)


def install_offices() -> None:
    call_command("migrate", verbosity=0)
    set_up_company(opened=add_months(month_of(OPENED), 12))  # Its own accounts are not yet due.


def _import(folder: str, places: list[tuple[str, str]], count: int, **alike: pl.Expr) -> None:
    """The calls go in turn to each end office and CIC."""
    path = traffic.write_csv(Path(folder) / "calls.csv", count, OPENED, 26, duplicates=False)
    in_turn = pl.DataFrame(places, ("end_office", "cic"), orient="row")[[row % len(places) for row in range(count)]]
    pl.read_csv(path, infer_schema=False).with_columns(*in_turn, **alike).write_csv(path)
    import_calls(path=path, now=timezone.now())


@replaying()
def install_accounts(folder: str, count: str) -> None:
    places = []
    for number in range(int(count)):
        state, cic = traffic.STATES[number % len(traffic.STATES)], f"{6000 + number}"
        _open(f"{state.code}-{cic}", cic=cic, tariff_code=state.tariff)
        offices = [clli for clli, its_state in traffic.OFFICES if its_state == state]
        places += [(offices[(number + each) % len(offices)], cic) for each in range(OFFICES_OF_AN_ACCOUNT)]
    _import(folder, places, int(count) * CALLS_OF_AN_ACCOUNT)


def bill_on_workers(count: str) -> None:
    """Prints the seconds from queueing the sweep to the last invoice, and the lines and cents billed."""
    started = moved = time.perf_counter()
    sweep_bills.delay()
    billed = 0
    while billed < int(count):
        time.sleep(0.25)
        if (now_billed := Invoice.objects.count()) > billed:
            billed, moved = now_billed, time.perf_counter()
        elif time.perf_counter() - moved > SECONDS_WITHOUT_A_BILL:
            causes = set(BillFailure.objects.values_list("cause", flat=True))
            raise RuntimeError(f"The workers stopped after {billed} bills. {' '.join(causes)}")
    sequences, lines, cents = zip(
        *Invoice.objects.values_list("sequence", "line_count", "current_charges_cents"), strict=True
    )
    if sorted(sequences) != list(range(1, int(count) + 1)):
        raise RuntimeError("The invoices' numbers have a gap or a repeat.")
    print(moved - started, sum(lines), sum(cents))


@replaying()
def install_long_bill(folder: str, shape: str, lines: str) -> None:
    """One account, billed for at least so many lines."""
    account = {"offices": _many_offices, "monthly": _many_services, "retail": _many_numbers}[shape](folder, int(lines))
    [invoice] = bill_account(account=account, now=timezone.now()).invoices
    if invoice.line_count < int(lines) or find_faults():
        raise RuntimeError(f"The bill of {invoice.line_count} lines is too short, or at fault.")


def _many_offices(folder: str, lines: int) -> Account:
    """With one group at each office no two lines share a row of the PDF, which is the worst case."""
    account, tandem = _open("PA-6000", cic="6000", tariff_code="granite-pa"), Office.objects.get(clli="BNCHPAXT01T")
    place = {"state": "PA", "v": 5400, "h": 2850, "tandem": tandem, "territory": traffic.STATES[0].territory}
    cllis = [f"L{number:03}PAXADS0" for number in range(-(-lines // LINES_OF_A_GROUP))]
    for clli in cllis:
        save_office(office=Office(company=account.company, clli=clli, **place))
    alike = {"direction": "T", "route": "tandem", "calling_number": "", "lrn": "", "duration_seconds": "6000"}
    _import(folder, [(clli, "6000") for clli in cllis], len(cllis), **{k: pl.lit(v) for k, v in alike.items()})
    return account


def _many_services(_folder: str, lines: int) -> Account:
    account = _open("VA-6000", cic="6000", tariff_code="granite-va")
    _repeat(account, "picc", [f"Circuit {number}" for number in range(-(-lines // 2))])
    return account


def _many_numbers(_folder: str, lines: int) -> Account:
    """Each telephone number has a heading and a table of its own."""
    account = _open("IA-6000", tariff_code="granite-ia", territory="qwest")
    numbers = [traffic.line_number(place) for place in range(-(-lines // 2))]
    _repeat(account, "business_flat_rate_line_single", numbers)
    return account


def _repeat(account: Account, element: str, labels: list[str]) -> None:
    first = start_service(account=account, element=element, quantity=1, label=labels[0], today=OPENED)
    alike = {name: getattr(first, name) for name in ("account", "element", "name", "quantity", "first_day")}
    Service.objects.bulk_create(Service(label=label, **alike) for label in labels[1:])


def render() -> None:
    """Prints the invoice's lines and its PDF's pages."""
    invoice = Invoice.objects.get()
    with stored_pdf(invoice).file.open("rb") as pdf:
        print(invoice.line_count, len(PdfReader(pdf).pages))
