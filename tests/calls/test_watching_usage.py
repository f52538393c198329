from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from billing.common.staff import admin_url
from billing.usage import flags
from billing.usage.anomalies import days_from, odd_stretches
from billing.usage.models import CallImport, CallSource, UsageFlag
from billing.usage.services import import_calls
from tests.support.call_files import counts
from tests.support.telco import BLUEBIRD, call, csv_rows, day, staff_client

AUGUST = days_from(date(2026, 8, 1), date(2026, 8, 31))


def odd(minutes):
    return [(each.kind, [day.day for day in each.days]) for each in odd_stretches(minutes, AUGUST[0], AUGUST[-1])]


@pytest.mark.parametrize("since", [date(2026, 6, 1), AUGUST[0]])
def test_gaps_and_jumps_stand_out_but_quiet_weekends_do_not(since):
    usual = {each: 200 if each.weekday() > 4 else 1000 + each.day for each in days_from(since, AUGUST[-1])}
    assert odd(usual) == odd({each: minutes for each, minutes in usual.items() if each.weekday() < 5}) == []
    changed = {each: minutes for each, minutes in usual.items() if each not in AUGUST[10:12]}
    assert odd(changed | {AUGUST[18]: 400, AUGUST[26]: 2500}) == [
        ("no_calls", [11, 12]),
        ("sudden_drop", [19]),
        ("sudden_rise", [27]),
    ]


def test_a_month_that_never_came_is_one_flag():
    assert odd(dict.fromkeys(days_from(date(2026, 6, 1), date(2026, 7, 31)), 500)) == [("no_calls", list(range(1, 32)))]


def daily(days, **changes):
    return [call(start_time=f"{each}T09:00:00", **changes) for each in days]


def test_a_missing_day_is_flagged_before_the_bill_run_until_it_comes_or_is_explained(telco, on, capsys):
    on("2026-09-02")
    telco.account()
    telco.import_calls(*daily(each for each in AUGUST if each.day not in (12, 20)))
    staff = staff_client()
    page = staff.get(reverse("admin:usage_dailyusage_changelist"))
    assert "No calls at PHLAPAXADS0, August 12, 2026</a>: 0 minutes, where 1,000 are usual" in page.text
    assert page.context["total"] == 29_000
    assert csv_rows(staff.get(page.request["PATH_INFO"], {"format": "csv"}))[11] == {
        "day": "2026-08-12",
        "PHLAPAXADS0": "0",
    }
    call_command("run_bills", "--dry-run")
    assert capsys.readouterr().out.count("Check: No calls at PHLAPAXADS0") == 2

    staff.post(admin_url(UsageFlag.objects.first(), "explain"), {"explanation": "The switch was off."})
    telco.import_calls(*daily([AUGUST[19]]))
    flags.refresh_flags(today=day("2026-09-03"))
    assert list(UsageFlag.objects.values_list("first_day", "explanation")) == [(AUGUST[11], "The switch was off.")]
    assert flags.unexplained_now(today=day("2026-09-03")) == []


def test_a_carrier_sees_its_own_unbilled_usage_only(telco, on):
    on("2026-09-10")
    account = telco.billed_account().account
    telco.account("PA-0522", BLUEBIRD)
    days = ["2026-09-01", "2026-09-02"]
    telco.import_calls(*daily(days, duration_seconds=61), *daily(days, cic="0522"), on="2026-09-03")
    client = telco.client(account.carrier)
    [row] = client.get(f"/api/v1/accounts/{account.pk}/unbilled-usage/").json()
    assert (row["month"], row["last_day"], row["calls"], row["minutes"]) == ("2026-09", "2026-09-02", 2, 3)
    assert [(row["ban"], row["minutes"]) for row in csv_rows(client.get("/usage/?format=csv"))] == [("PA-5101", "3")]
    assert "PA-0522" not in client.get("/usage/").text


def test_progress_is_told_to_the_caller_and_shown_in_the_admin(telco, monkeypatch):
    monkeypatch.setattr("billing.usage.importing.SECONDS_BETWEEN_REPORTS", 0)
    monkeypatch.setattr("billing.common.tables.delimited.BLOCK_CHARACTERS", 300)
    staff, seen = staff_client(), []

    def look(percent, rows):
        seen.append((percent, rows, "% read" in staff.get(admin_url(CallImport.objects.get())).text))

    import_calls(path=telco.call_file(*daily(AUGUST)), now=day("2026-09-01"), progress=look)
    assert seen == sorted(seen)
    assert (seen[0][0] < 100, seen[0][2], seen[-1]) == (True, True, (100, 31, True))


def test_staff_map_a_vendors_file_from_its_preview_and_import_it(committed_telco, on):
    on("2026-09-02")
    committed_telco.account()
    staff, content = staff_client(), b"Export\nWhen,Secs,A,B,TG\n2026-08-03 09:15:00,60,2155550101,4125550110,12\n"
    usual = {"name": "vendor", "format": "mapped"}
    page = staff.post(
        reverse("admin:usage_callsource_add"),
        usual | {"sample_file": SimpleUploadedFile("v.csv", content)},
        follow=True,
    )
    assert '<option value="Secs">Secs: 60</option>' in page.text
    assert "does not yet say which column holds the start time" in page.text

    source = CallSource.objects.get()
    upload = {"file": SimpleUploadedFile("v.csv", content), "source": source.pk}
    assert "Refused" in staff.post(reverse("admin:usage_callimport_add"), upload, follow=True).text
    columns = {
        "start_time": "When",
        "duration_seconds": "Secs",
        "calling_number": "A",
        "called_number": "B",
        "trunk": "TG",
    }
    settings = usual | {f"column_{name}": heading for name, heading in columns.items()}
    settings |= {
        "has_header": "on",
        "duration_unit": "seconds",
        "originating_seconds": "answered",
        "terminating_seconds": "answered",
    }
    settings |= {"trunks-TOTAL_FORMS": 0, "trunks-INITIAL_FORMS": 0, "_continue": "1"}
    assert "Held: unknown trunk" in staff.post(admin_url(source), settings, follow=True).text
    staff.post(admin_url(CallImport.objects.get(), "import_again"), {"source": source.pk})
    assert counts(done := CallImport.objects.first()) == (1, 1, 1, 0, 0)

    committed_telco.give_prefix("215555")
    trunk = {
        "TOTAL_FORMS": 1,
        "0-position": 1,
        "0-field": "trunk",
        "0-pattern": "12",
        "0-cic": "5101",
        "0-direction": "O",
    }
    page = staff.post(
        admin_url(source), settings | {f"trunks-{name}": value for name, value in trunk.items()}, follow=True
    )
    assert "Billable: originating, intrastate" in page.text
    assert "1 read = 0 billed + 1 unbilled + 0 held" in staff.get(admin_url(done)).text
    assert (
        "Withdrawn on September 2, 2026 by staff@example.com: A trial."
        in staff.post(admin_url(done, "withdraw"), {"reason": "A trial."}, follow=True).text
    )
