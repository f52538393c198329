from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from billing.accounts.models import Office
from billing.accounts.services import set_company_pvu
from billing.audits.findings import close_audit
from billing.audits.services import open_audit
from billing.charges.services import add_charge, stop_service
from billing.contracts.services import agree_rate, end_rate
from billing.ledger.models import Book
from billing.ledger.selectors import signed_cents, total
from billing.rerating.services import preview, rerate
from portal.verification.services import find_faults
from tariffs.vocabulary import Factor
from tests.support.telco import END_OFFICES, call, day

ELEMENTS = {
    "PA": ["originating_access", "third_party_termination", "query", "picc", "pic_change"],
    "VA": ["switched_access", "query", "picc"],
    "CT": ["local_switching", "tandem_facility", "query"],
}
CALLS = st.lists(
    st.fixed_dictionaries(
        {
            "start_time": st.integers(1, 31).map("2026-08-{:02d}T10:00:00".format),
            "duration_seconds": st.integers(1, 9_000_000),
            "direction": st.sampled_from("OT"),
            "called_number": st.sampled_from(["4125550110", "7035550110", "2035550110", "8005550100", ""]),
            "route": st.sampled_from(["direct", "tandem", "tandem"]),
        }
    ),
    min_size=2,
    max_size=8,
)
CORRECTIONS = st.lists(
    st.one_of(
        st.tuples(st.just("rate"), st.integers(0, 9), st.decimals("0", "0.09", places=6), st.integers(1, 31)),
        st.tuples(st.just("office"), st.integers(5000, 6000), st.integers(1, 100)),
        st.tuples(st.just("pvu"), st.integers(0, 100), st.integers(0, 100)),
    ),
    min_size=1,
    max_size=3,
)


def correct(account, correction):
    kind, *values = correction
    if kind == "office":
        Office.objects.filter(clli=END_OFFICES[account.state]).update(
            v=values[0], billing_percent=values[1], territory="verizon-north"
        )
    elif kind == "rate":
        element = ELEMENTS[account.state][values[0] % len(ELEMENTS[account.state])]
        for earlier in account.contract_rates.filter(element=element):
            if not earlier.void:
                end_rate(rate=earlier, last_day=None)
        period = {"first_day": day(f"2026-08-{values[2]:02d}"), "last_day": day("2026-09-20")}
        agree_rate(account=account, element=element, rate=values[1], reference="C", **period)


def billed(telco, state, calls, pvu_a, before_billing=()):
    account = telco.account(f"{state}-5101")
    account.taxes.create(name="State tax", percent=Decimal("6.125"))
    account.taxes.create(name="City tax", percent=Decimal("0.9"), local=True)
    telco.report(account, "2026-08-10", piu_terminating=35, **({} if state == "VA" else {"pvu_a": pvu_a}))
    telco.import_calls(*(call(state, **each) for each in calls))
    telco.service(account, None, on="2026-08-12", element="trunk_port", quantity=3, piu=45)
    if state != "CT":
        telco.service(account, None, on="2026-08-12", element="picc", quantity=77)
        add_charge(account=account, element="pic_change", quantity=3, today=day("2026-08-20"))
    for correction in before_billing:
        correct(account, correction)
    return telco.bill()[0]


def by_book(account):
    return {book: account.entries.aggregate(cents=total(signed_cents([book])))["cents"] for book in Book}


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(state=st.sampled_from(["PA", "PA", "VA", "CT"]), calls=CALLS, corrections=CORRECTIONS)
@pytest.mark.lengthy
def test_equals_the_bill_as_it_would_have_been_in_every_book(telco, state, calls, corrections):
    corrections = [each for each in corrections if each[0] != "pvu" or state == "PA"]
    _, pvu_a, pvu_b = next((each for each in reversed(corrections) if each[0] == "pvu"), ("pvu", 40, 10))
    today = day("2026-09-10")
    with transaction.atomic():
        set_company_pvu(company=telco.company, percent=pvu_b, start=day("2026-09-01"), today=day("2026-09-01"))
        right = billed(telco, state, calls, pvu_a, corrections)
        expected = right.current_charges_cents, by_book(right.account)
        transaction.set_rollback(True)

    with transaction.atomic():
        invoice = billed(telco, state, calls, 40)
        account = invoice.account
        for kind, *values in corrections:
            correct(account, (kind, *values))
            if kind == "pvu" and invoice.groups.exclude(pvu_fraction=""):
                audit = open_audit(
                    account=account,
                    subject="pvu",
                    first_month=invoice.month,
                    last_month=invoice.month,
                    reason="Check.",
                    today=today,
                )
                close_audit(
                    audit=audit, finding="Revised.", values={Factor.PVU_A: values[0]}, pvu_b=values[1], today=today
                )
            elif preview(invoices=[invoice])[0].lines:
                rerate(invoices=[invoice], reason="Corrected.", today=today)
        for service in account.services.all():
            stop_service(service=service, last_day=day("2026-09-30"), today=today)
        telco.bill("2026-10-05")
        assert (
            invoice.current_charges_cents + sum(each.cents for each in invoice.true_ups.all()),
            by_book(account),
        ) == expected
        assert find_faults() == []
        transaction.set_rollback(True)
