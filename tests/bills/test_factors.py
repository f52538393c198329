from decimal import Decimal

import pytest

from billing.common.refusals import RefusedError
from billing.factors import services
from billing.factors.models import FactorReport
from billing.factors.selectors import bill_factors
from billing.invoices.outlook import factor_outlook
from portal.notices.models import Notice
from tests.support.telco import call, day


def in_force(account, on):
    return {factor.value: value.percent for factor, value in bill_factors(account, day(on)).reported.items()}


@pytest.mark.parametrize(
    ("number", "values", "reason"),
    [
        ("PA-5101", {"piu_originating": 50, "pvu_a": 101}, "PVU-A must be a whole number from 0 to 100"),
        ("PA-5101", {"piu_originating": Decimal("50.5")}, "whole number"),
        ("VA-5101", {"piu_originating": 50, "pvu_a": 10}, "takes no PVU-A"),
        ("PA-5101", {}, "at least one factor"),
    ],
)
def test_a_report_is_refused_whole(telco, number, values, reason):
    with pytest.raises(RefusedError, match=reason):
        telco.report(telco.account(number), "2026-09-01", **values)
    assert not FactorReport.objects.exists()


def test_each_factor_is_tracked_on_its_own(telco):
    account = telco.account()
    telco.report(account, "2026-08-10", piu_originating=10)
    telco.report(account, "2026-08-20", piu_originating=20, piu_terminating=30)
    assert in_force(account, "2026-08-10") == {}
    assert in_force(account, "2026-10-31") == {"piu_originating": 10, "piu_terminating": 30}
    assert in_force(account, "2026-11-01") == {"piu_originating": 20, "piu_terminating": 30}


@pytest.mark.parametrize("state", ["PA", "VA", "CT"])
@pytest.mark.parametrize("reported_on", ["2026-09-04", "2026-09-05", "2026-10-21", "2026-10-22"])
def test_the_first_bill_promised_is_the_first_that_uses_the_value(telco, state, reported_on):
    account = telco.account(f"{state}-5101")
    telco.report(account, "2026-08-10", piu_toll_free=10)
    months = ["2026-08", "2026-09", "2026-10", "2026-11", "2026-12", "2027-01", "2027-02"]
    telco.import_calls(
        *(call(state, start_time=f"{m}-02T09:00:00", called_number="8005550110") for m in months), on="2027-03-01"
    )
    bill_days = [f"{month}-05" for month in months[1:]]
    invoices = [invoice for each in bill_days if each <= reported_on for invoice in telco.bill(each)]

    [promised] = [
        each.first_bill for each in factor_outlook(account, day(reported_on)) if each.factor == "piu_toll_free"
    ]
    telco.report(account, reported_on, piu_toll_free=90)
    invoices += [invoice for each in bill_days if each > reported_on for invoice in telco.bill(each)]
    assert next(invoice.date for invoice in invoices if invoice.groups.get().piu == 90) == promised


def test_staff_can_put_a_late_value_in_force_early_but_never_backwards(telco):
    account = telco.account()
    telco.report(account, "2026-08-10", piu_originating=10)
    late = telco.report(account, "2026-08-20", piu_originating=20).values.get()
    ruling = {"value": late, "reason": "The portal was down.", "today": day("2026-08-25")}
    with pytest.raises(RefusedError, match="never back-billed"):
        services.put_in_force_early(start=day("2026-08-24"), **ruling)
    services.put_in_force_early(start=day("2026-09-01"), **ruling)
    assert [in_force(account, on)["piu_originating"] for on in ("2026-08-31", "2026-09-01")] == [10, 20]


def test_only_a_value_that_needs_a_study_can_be_set_aside(telco):
    account = telco.account()
    piu, pvu = telco.report(account, "2026-08-10", piu_originating=10, pvu_a=40).values.all()
    services.set_aside(value=pvu, reason="No study came with it.", today=day("2026-08-12"))
    assert in_force(account, "2026-09-05") == {"piu_originating": 10}
    with pytest.raises(RefusedError, match="traffic study"):
        services.set_aside(value=piu, reason="No study.", today=day("2026-08-12"))


def test_the_methodology_notice_goes_once_and_the_default_counts_from_it(telco):
    missed = telco.account("CT-5101", opened="2026-04-15")
    telco.account("CT-0001", opened="2026-04-16")
    services.report_methodology(
        account=telco.account("CT-0002", opened="2026-01-01"), description="x", today=day("2026-01-02")
    )
    assert services.send_methodology_notices(now=day("2026-04-15")) == []
    assert [notice.account for notice in services.send_methodology_notices(now=day("2026-04-20"))] == [missed]
    assert services.send_methodology_notices(now=day("2026-04-21")) == []
    assert "Bills dated after May 20, 2026" in Notice.objects.get().body
    assert [bill_factors(missed, day(on)).methodology_default for on in ("2026-05-20", "2026-05-21")] == [False, True]


def test_an_orders_piu_stands_only_for_factors_never_reported(telco):
    account = telco.account()
    telco.report(account, "2026-08-10", piu_originating=10)
    telco.order(account, "2026-08-20", piu=60)
    assert in_force(account, "2026-08-21") == {"piu_originating": 10, "piu_terminating": 60}
