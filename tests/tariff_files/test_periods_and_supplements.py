import pytest
from django.urls import reverse

from billing.common.refusals import RefusedError
from billing.usage.models import Exchange
from portal.verification.services import find_faults
from tests.support.filings import publish, upload, virginia
from tests.support.telco import call, csv_rows

PERIODS = """periods:
  day: [{from: "08:00", until: "17:00"}]
  night: [{until: "08:00"}, {from: "17:00"}]
"""


def test_rates_can_differ_by_time_period_and_lata(telco):
    cases = "{period: night, rate: 0.02}, {lata: intralata, rate: 0.03}, {period: night, lata: intralata, rate: 0.01}"
    publish(upload(virginia("2026-08-01", f"rate: 0.04, except: [{cases}]") + PERIODS))
    telco.office("NRFLVAXADS0", lata="252", tandem=telco.tandem)
    Exchange.objects.create(prefix="757555", lata="252")
    account = telco.account("VA-5101")
    telco.import_calls(
        *(
            call("VA", end_office="NRFLVAXADS0", start_time=f"2026-08-03T{time}", called_number=number)
            for time in ("16:59:59", "17:00:00")
            for number in ("7575550110", "7035550110")
        )
    )
    [invoice] = telco.bill()
    lines = invoice.lines.filter(element="switched_access")
    assert {(line.group.period, line.group.lata): line.cents for line in lines} == {
        ("day", "interlata"): 4000,
        ("day", "intralata"): 3000,
        ("night", "interlata"): 2000,
        ("night", "intralata"): 1000,
    }
    client = telco.client(account.carrier)
    for line in lines:
        assert len(csv_rows(client.get(reverse("group-calls", args=[invoice.pk, line.group.number])))) == 1
    assert find_faults() == []


def test_periods_must_cover_the_week_once(db):
    with pytest.raises(RefusedError, match=r"line 6: periods: mon 17:00 is in no period"):
        upload(virginia("2027-01-01") + PERIODS.replace(', {from: "17:00"}', ""))


@pytest.mark.parametrize("laid_by", ["account", "tariff"])
def test_the_supplement_reaches_originating_minutes_only_until_july_12_2012(telco, settings, laid_by):
    (settings.TARIFF_FOLDER / "mine.yaml").write_text("extends: granite-va\nsupplements: [granite-voip-2012]")
    laid = {"supplement_code": "granite-voip-2012"} if laid_by == "account" else {"tariff_code": "mine"}
    account = telco.account("VA-5101", opened="2012-07-10", **laid)
    telco.report(account, "2012-07-10", pvu_a=40, piu_terminating=0)
    calls = (call("VA", start_time=f"2012-07-{day}T12:00:00", direction=way) for day in (12, 13) for way in "OT")
    telco.import_calls(*calls, on="2012-08-01")
    [invoice] = telco.bill("2012-08-05")
    assert {(group.traffic, group.first_day.day): group.voip for group in invoice.groups.all()} == {
        ("originating", 1): 460,
        ("originating", 13): 0,
        ("terminating", 1): 460,
        ("terminating", 13): 460,
    }
