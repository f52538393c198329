"""The calls of docs/a-bill.md go through the product, and the page's figures must be the bills'."""

import re
from decimal import Decimal

import pytest

from tariffs.rules.money import format_money
from tests.docs.pages import page, rows, under
from tests.support.telco import amounts

PAGE = page("a-bill.md")


def table(heading):
    return rows(under(heading, PAGE))


def cells(row, *headings):
    return tuple(row[heading] for heading in headings)


def number(cell):
    return Decimal(cell.replace(",", "").rstrip("%") or 0)


def code(cell):
    return cell.lower().replace("-", "_")


@pytest.fixture
def bills(telco):
    account = telco.account()
    account.taxes.create(name="Example tax", percent=6)
    telco.report(account, "2026-08-10", piu_originating=40, piu_terminating=55, pvu_a=20)
    telco.service(account, rate=None, on="2026-08-20", element="picc", quantity=40)
    telco.import_bytes(re.search(r"```csv\n(.*?)```", PAGE, re.DOTALL)[1].encode())
    [september] = telco.bill("2026-09-05")
    telco.pay(account, "150.00", "2026-10-01")
    [october] = telco.bill("2026-10-05")
    telco.pay(account, "304.75", "2026-10-25")
    [november] = telco.bill("2026-11-05")
    return september, october, november


def test_the_groups_and_usage_lines_are_the_bills(bills):
    groups = bills[0].groups.all()

    assert {
        code(row["Group"]): (code(row["Route"]), *map(number, cells(row, "Calls", "Seconds", "Minutes")))
        for row in table("1. Groups and minutes")
    } == {each.traffic: (each.route, each.calls, each.seconds, each.minutes) for each in groups}
    assert {
        code(row["Group"]): tuple(map(number, cells(row, "Share", "Interstate", "VoIP", "Intrastate")))
        for row in table("2. PIU and PVU")
    } == {each.traffic: (each.share * 100, each.interstate, each.voip, each.intrastate) for each in groups}
    assert [
        (
            *map(code, cells(row, "Group", "Jurisdiction")),
            *cells(row, "Element", "§", "Amount"),
            *map(number, cells(row, "Quantity", "Miles", "Rate")),
        )
        for row in table("4. Usage lines")
    ] == [
        (
            *(line.group.traffic, line.jurisdiction),
            *(line.description, line.section, format_money(line.cents)),
            *(line.quantity, line.miles or 0, Decimal(line.rate)),
        )
        for line in bills[0].lines.filter(kind="usage")
    ]


def test_each_usage_line_multiplies_out():
    for row in table("4. Usage lines"):
        assert number(row["Quantity"]) * (number(row["Miles"]) or 1) * number(row["Rate"]) == number(row["Exactly"])


def test_the_totals_face_pages_and_late_charge_are_the_bills(bills):
    september, october, november = bills
    charged = [sum(amounts(september, "usage")), *amounts(september, "recurring"), *amounts(september, "tax")]

    assert [row["Amount"] for row in table("5. The monthly charge and tax")] == [
        format_money(cents) for cents in (*charged, september.current_charges_cents)
    ]
    for bill in bills:
        assert {row["Bill date"]: row[f"{bill.date:%B} 5"] for row in table("6. The face page")} == {
            "Amount of last bill": format_money(bill.previous_balance_cents),
            "Payments": format_money(bill.payments_cents),
            "Adjustments": format_money(bill.adjustments_cents),
            "Balance forward": format_money(bill.balance_forward_cents),
            "Current charges": format_money(bill.current_charges_cents),
            "Total amount due": format_money(bill.balance_due_cents),
            "Due date": f"{bill.due:%B} {bill.due.day}",
            "Last day to dispute": f"{bill.dispute_by:%B} {bill.dispute_by.day}",
        }
    late = november.lines.get(kind="late_charge")
    assert (late.for_bill, amounts(october, "late_charge")) == (september, [])
    assert [row["Amount"] for row in table("7. The late charge")] == ["$0.00", format_money(late.cents)]
