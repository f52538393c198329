from decimal import Decimal
from fractions import Fraction

from tariffs.rules.money import round_to_cents
from tariffs.rules.termination import present_value
from tests.support.filings import publish, upload
from tests.support.telco import amounts


def revise(change):
    publish(upload(f"revises: granite-va\nfrom: 2026-01-01\n{change}"))


def test_late_charges_can_bear_late_charges(telco):
    revise("late_charge: {on_late_charges: true}")
    account = telco.monthly_bill("VA-5101").account
    bills = [telco.bill_until(account, day) for day in ("2026-11-05", "2027-01-05")]
    # 1.5% of November's $1,000.00 of service and $30.00 of late charges; and of December's $1,000.00.
    assert [amounts(each, "late_charge") for each in bills] == [[1500, 1500], [1545, 1500]]


def test_a_month_can_be_billed_a_month_ahead(telco):
    revise("services: {months_in_advance: 1}")
    invoice = telco.monthly_bill("VA-5101")
    months = [invoice, telco.bill_until(invoice.account, "2026-10-05")]
    assert [[line.service_month.month for line in each.lines.all()] for each in months] == [[9, 10], [11]]


def test_the_first_month_of_a_remainder_can_go_undiscounted():
    # $11,618.93 × 1.005
    assert round_to_cents(present_value([Fraction(1000)] * 12, Decimal(6), first_month=False)) == 1_167_703
