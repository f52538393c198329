from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from billing.accounts.models import Office
from billing.audits.findings import close_audit, rebill_at_previous_piu
from billing.audits.history import piu_history
from billing.audits.models import FactorFlag
from billing.audits.services import find_records_inadequate, give_overdue_notices, open_audit, write_on_audit
from billing.contracts.services import agree_rate
from billing.factors.selectors import bill_factors
from billing.factors.spreadsheet import report_from_sheet
from billing.rerating.services import rerate
from tariffs.vocabulary import Factor
from tests.support.books import refused
from tests.support.telco import call, day


def audit(account, subject, on, **more):
    months = {"first_month": day("2026-09-01"), "last_month": day("2026-09-01")}
    return open_audit(account=account, subject=subject, reason="A check.", today=day(on), **(months | more))


def terminating_bill(telco, number="PA-5101"):
    account = telco.account(number)
    telco.report(account, "2026-08-10", piu_terminating=0, pvu_a=40)
    telco.import_calls(call(number[:2], direction="T", route="tandem", calling_number="", duration_seconds="6000000"))
    return telco.bill()[0]


@pytest.mark.parametrize(("number", "allowed"), [("PA-5101", 4), ("CT-5101", 2)])
def test_both_sides_share_the_limit_on_pvu_audits_in_any_12_months(telco, number, allowed):
    account = terminating_bill(telco, number).account
    for turn in range(allowed):
        audit(account, "pvu", f"2026-09-1{turn}", by_carrier=turn % 2 == 0)
    with refused("The next can open on September 10, 2027"):
        audit(account, "pvu", "2027-09-09")
    assert audit(account, "pvu", "2027-09-10").records_due is None


@pytest.mark.parametrize(
    ("number", "due", "again"), [("PA-5101", "2026-10-10", False), ("CT-5101", "2026-09-25", True)]
)
def test_one_piu_audit_a_year_and_in_connecticut_another_after_a_jump(telco, number, due, again):
    account = terminating_bill(telco, number).account
    with refused("no such audit"):
        audit(account, "piu", "2026-09-10", by_carrier=True)
    assert audit(account, "piu", "2026-09-10").records_due == day(due)
    telco.report(account, "2026-10-01", piu_terminating=5)
    with refused("allows 1 PIU audit in 12 months"):
        audit(account, "piu", "2026-10-02")
    telco.report(account, "2026-10-03", piu_terminating=11)
    assert FactorFlag.objects.get().explanation == "PIU terminating moved 6 points, from 5% to 11%."
    if again:
        audit(account, "piu", "2026-10-04")
    with refused("allows 1 PIU audit"):
        audit(account, "piu", "2026-10-05")


def test_a_revised_pvu_moves_only_the_pvu_and_stays_through_a_later_rerating(telco):
    invoice, today = terminating_bill(telco), day("2026-09-20")
    Office.objects.filter(clli="PHLAPAXADS0").update(billing_percent=50)
    closed = close_audit(
        audit=audit(invoice.account, "pvu", "2026-09-10"), finding="Overstated.", values={Factor.PVU_A: 20}, today=today
    )
    line = closed.true_ups.get().lines.get(description__startswith="Tandem facility")
    assert [
        [step["result"] for step in steps if step["name"] == "PVU"] for steps in (line.before_steps, line.after_steps)
    ] == [["46%"], ["28%"]]
    assert (line.before_cents, line.after_cents) == (110, 67)
    [later] = rerate(invoices=[invoice], reason="Billing percent.", today=today)
    assert sorted((each.before_cents, each.after_cents) for each in later.lines.all()) == [(67, 34), (173, 86)]
    telco.import_calls(call(direction="T", start_time="2026-09-03T09:00:00"), on="2026-10-01")
    assert telco.bill("2026-10-05")[0].groups.get().pvu_a == 20
    with refused("is closed"):
        close_audit(audit=closed, finding="Again.", values={Factor.PVU_A: 0}, today=today)


def test_connecticut_bills_no_revised_pvu_back(telco):
    opened, today = audit(terminating_bill(telco, "CT-5101").account, "pvu", "2026-09-10"), day("2026-09-20")
    with refused("bills nothing back"):
        close_audit(audit=opened, finding="Ours was low.", pvu_b=30, today=today)
    with refused("can revise only the PVU"):
        close_audit(audit=opened, finding="Wrong.", values={Factor.PIU_TOLL_FREE: 1}, today=today)
    assert not close_audit(
        audit=opened, finding="Overstated.", values={Factor.PVU_A: 20}, today=today
    ).true_ups.exists()


def test_without_records_connecticut_takes_the_previous_piu_and_later_records_work_forward_only(telco):
    account = telco.account("CT-5101")

    def piu_on_bill_of(month):
        telco.import_calls(
            call("CT", called_number="", start_time=f"2026-{month - 1:02d}-20T09:00:00"), on=f"2026-{month:02d}-01"
        )
        return telco.bill(f"2026-{month:02d}-05")[0].groups.get().piu

    telco.report(account, "2026-08-10", piu_originating=20)
    telco.report(account, "2026-08-20", piu_originating=80)
    assert piu_on_bill_of(9) == 80
    opened = audit(account, "piu", "2026-09-19")
    with refused("Only overdue records"):
        rebill_at_previous_piu(audit=opened, today=day("2026-10-04"))
    for _ in range(2):
        give_overdue_notices(now=day("2026-10-05"))
    assert piu_on_bill_of(10) == 20
    [true_up] = rebill_at_previous_piu(audit=opened, today=day("2026-10-06"))
    september, october = account.invoices.order_by("month")
    assert september.current_charges_cents + true_up.cents == october.current_charges_cents

    records = {"audit": opened, "records": True, "attachments": [ContentFile(b"calls", "calls.csv")]}
    write_on_audit(today=day("2026-10-20"), **records)
    find_records_inadequate(audit=opened, reason="One day only.", today=day("2026-10-25"))
    assert piu_on_bill_of(11) == 20
    write_on_audit(today=day("2026-11-20"), **records)
    assert (piu_on_bill_of(12), opened.true_ups.count()) == (80, 1)
    assert opened.events.filter(title="Records overdue").count() == 1


def test_a_gap_is_flagged_once_and_the_history_shows_both_figures(telco):
    account = telco.account()
    telco.report(account, "2026-08-10", piu_originating=36, piu_terminating=90)
    for month in (8, 9):
        start = f"2026-0{month}-03T09:00:00"
        mix = [call(start_time=start) for _ in range(3)] + [call(start_time=start, called_number="3125550110")]
        telco.import_calls(*mix, call(start_time=start, direction="T", calling_number=""), on="2026-10-01")
        telco.bill(f"2026-{month + 1:02d}-05")
    assert (
        FactorFlag.objects.get().explanation
        == "PIU originating is reported as 36%, but the calls on invoice ETC-000001 show 25%."
    )
    assert [(each.reported, each.measured) for each in piu_history(account, day("2026-10-05"))] == [
        (36, 25),
        (90, None),
    ] * 2


def test_an_audit_does_not_carry_a_corrected_rate_along_with_it(telco):
    invoice = terminating_bill(telco)
    period = {"first_day": day("2026-08-01"), "last_day": day("2026-08-31")}
    agree_rate(account=invoice.account, element="third_party_termination", rate=Decimal(0), reference="C-1", **period)
    opened = audit(invoice.account, "pvu", "2026-09-10")
    with refused("Re-rate it first"):
        close_audit(audit=opened, finding="Overstated.", values={Factor.PVU_A: 20}, today=day("2026-09-20"))


def test_an_audit_covers_every_row_that_was_sent_together(telco):
    account = telco.account()
    sheet = ContentFile(b"ban,end_office,piu_terminating\nPA-5101,,90\nPA-5101,PHLAPAXADS0,95", "factors.csv")
    report_from_sheet(carrier=account.carrier, upload=sheet, now=day("2026-08-20"))
    close_audit(
        audit=audit(account, "piu", "2026-09-01"),
        finding="Overstated.",
        values={Factor.PIU_TERMINATING: 40},
        today=day("2026-09-02"),
    )
    factors = bill_factors(account, day("2026-09-03"))
    assert [each.reported[Factor.PIU_TERMINATING].percent for each in (factors, factors.at("PHLAPAXADS0"))] == [40, 40]
