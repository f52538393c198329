from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from billing.charges.services import stop_service, void_service
from billing.common.refusals import RefusedError
from billing.invoices.exports import priced_calls
from billing.usage.models import HeldCalls
from billing.usage.services import release_held_calls
from billing.usage.withdrawing import withdraw_import
from tariffs.rules.calls import CallPricer, MonthSoFar
from tariffs.rules.periods import Timetable
from tests.support.retail import (
    HEADER,
    LINE,
    MEASURED,
    OTHER_LINE,
    by_element,
    import_retail,
    line,
    retail_call,
    shop,
)
from tests.support.telco import csv_rows, day

CHICAGO = ZoneInfo("America/Chicago")


def price(tariffs, service, seconds, start=datetime(2026, 8, 12, 10, tzinfo=CHICAGO), spent=0, measured=False):
    tariff, so_far = tariffs.for_account("granite-ia", territory="qwest"), MonthSoFar()
    so_far.cents[service] = spent
    pricer = CallPricer(tariff.calls, Timetable(tariff.periods, CHICAGO, start.date(), start.date()), so_far)
    return pricer.price(service, LINE, measured, start.date(), int(start.timestamp() * 1000), int(seconds * 1000)).cents


@pytest.mark.parametrize(
    ("service", "seconds", "more", "cents"),
    [
        ("local", 61, {}, 0),
        ("local", 61, {"measured": True}, 6),
        ("intralata", 60, {}, 35),
        ("intralata", 0, {}, 0),
        ("switched_outbound", 30, {}, 10),
        ("switched_outbound", 30.001, {}, 14),
        ("switched_outbound", 630, {"spent": 9_999}, 389),
        ("switched_outbound", 630, {"spent": 10_000}, 379),
        ("switched_outbound", 630, {"spent": 100_000}, 368),
        ("dedicated_inbound", 90, {}, 31),
        ("travel_card", 121, {}, 310),
        # Of ten further steps, five start before 23:00: 0.1000 + 5 × 0.0379 + 5 × 0.0139.
        ("switched_inbound", 90, {"start": datetime(2026, 8, 12, 22, 59, tzinfo=CHICAGO)}, 36),
    ],
)
def test_a_call_is_priced_by_its_increments_band_and_period(tariffs, service, seconds, more, cents):
    assert price(tariffs, service, seconds, **more) == cents


@given(
    st.sampled_from([date(2026, 3, 7), date(2026, 10, 31), date(2026, 8, 12)]),
    st.integers(0, 2 * 86_400),
    st.integers(1, 40_000),
)
def test_night_steps_agree_with_the_wall_clock_even_when_it_changes(tariffs, first_day, offset, seconds):
    start = datetime(*first_day.timetuple()[:3], 6, tzinfo=UTC) + timedelta(seconds=offset)
    dollars = Decimal("0.1000")
    for second in range(30, seconds, 6):
        local = (start + timedelta(seconds=second)).astimezone(CHICAGO)
        night = not 8 <= local.hour < 23 or local.weekday() == 5 or (local.weekday() == 6 and local.hour < 17)
        dollars += Decimal("0.0139" if night else "0.0379")
    assert price(tariffs, "switched_inbound", seconds, start.astimezone(CHICAGO)) == int(dollars * 100 + Decimal("0.5"))


@pytest.fixture
def account(telco):
    account = shop(telco)
    line(account), line(account, OTHER_LINE, MEASURED)
    return account


def test_late_calls_go_on_with_their_months_band_and_allowance(telco, account):
    help_calls = [retail_call("directory_assistance", seconds) for seconds in (0, 20, 20)]
    import_retail(telco, retail_call("switched_outbound", 18_030), *help_calls)
    assert by_element(telco.bill()[0], "calls") == {"switched_outbound": 11_380, "directory_assistance": 0}

    late = [retail_call("directory_assistance", 20, number=number) for number in (LINE, LINE, OTHER_LINE)]
    import_retail(telco, retail_call("switched_outbound", 630, "2026-08-11T10:00:00"), *late, on="2026-09-20")
    assert by_element(telco.bill("2026-10-05")[0], "calls") == {"switched_outbound": 379, "directory_assistance": 599}


def test_every_row_is_accounted_for_and_a_held_call_waits_for_its_line(telco, account):
    good = retail_call("intralata")
    rows = [
        good,
        good,
        retail_call("intralata", -1),
        retail_call("pigeon"),
        retail_call("intralata", number="5155550177"),
    ]
    done = import_retail(telco, *rows)
    assert (done.read, done.accepted, done.duplicate, done.rejected) == (5, 2, 1, 2)
    assert [(held.cause, held.calls) for held in HeldCalls.objects.all()] == [("unknown_line", 1)]

    line(account, "515-555-0177")
    release_held_calls()
    assert not HeldCalls.objects.exists()
    assert by_element(telco.bill()[0], "calls") == {"intralata": 70}


def test_a_number_that_changes_hands_takes_each_call_to_its_holder_of_that_day(telco, account):
    stop_service(service=account.services.get(label=LINE), today=day("2026-08-15"))
    other = shop(telco, "IA-1002", "Example Feed and Grain")
    line(other, on="2026-08-20")
    days = ("2026-08-15T23:59:00", "2026-08-17T10:00:00", "2026-08-20T00:00:00", "2026-08-21T10:00:00")
    import_retail(telco, *(retail_call("intralata", start=start) for start in days))
    assert [by_element(invoice, "calls") for invoice in telco.bill()] == [{"intralata": 35}, {"intralata": 70}]
    assert HeldCalls.objects.get().calls == 1


def test_a_withdrawn_file_is_not_billed(telco, account):
    withdraw_import(
        call_import=import_retail(telco, retail_call("intralata")), reason="Test calls", today=day("2026-09-02")
    )
    assert by_element(telco.bill()[0], "calls") == {}


def test_the_calls_behind_a_bill_add_up_to_it_whatever_the_tariff_says_later(telco, account, settings, on):
    rows = [
        retail_call("travel_card") + ",yes",
        retail_call("local", 200, number=OTHER_LINE) + ",",
        retail_call("local") + ",no",
    ]
    import_retail(telco, *rows, header=HEADER + ",pay_phone")
    [invoice] = telco.bill()
    assert by_element(invoice, "calls") == {"travel_card": 170, "pay_phone": 50, "local": 12}

    dearer = "extends: granite-ia\ncalls: {travel_card: {rates: [{from: 2019-02-01, per_call: 9}]}}"
    (settings.TARIFF_FOLDER / "granite-ia.yaml").write_text(dearer)
    on("2026-09-10")
    client = telco.client(account.carrier)
    for route in ("invoice-calls", "api:invoice-priced-calls"):
        calls = csv_rows(client.get(reverse(route, args=[invoice.pk])))
        assert sorted(call["amount"] for call in calls) == ["0.00", "0.12", "0.50", "1.70"]
    number = invoice.lines.get(element="travel_card").number
    assert "$1.70" in client.get(reverse("line", args=[invoice.pk, number])).text
    assert len(csv_rows(client.get(reverse("line-calls", args=[invoice.pk, number])))) == 1


@pytest.mark.parametrize("start", ["2026-08-25T10:00:00.250", "2026-08-25 10:00"])
def test_unbilled_calls_follow_a_correction_of_their_lines_days(telco, account, start):
    early = shop(telco, "IA-1000", "Example Bakery", opened="2026-08-01", bill_day=1)
    line(early, "5155550103")
    stays = [retail_call("intralata", start=start, number=number) for number in (OTHER_LINE, "5155550103")]
    rows = [
        *stays,
        *(retail_call("intralata", 120.5, each) for each in ("2026-08-12T10:00:00", "2026-08-18T10:00:00", start)),
    ]
    import_retail(telco, *rows)
    [billed_first] = telco.bill("2026-09-01")

    stop_service(service=account.services.get(label=LINE), last_day=day("2026-08-15"), today=day("2026-09-02"))
    line(shop(telco, "IA-1002", "Example Feed and Grain"), on="2026-08-20")
    assert [by_element(invoice, "calls") for invoice in telco.bill()] == [{"intralata": 140}, {"intralata": 105}]
    assert (HeldCalls.objects.get().first_day, priced_calls(billed_first).height) == (day("2026-08-18"), 1)
    assert import_retail(telco, *rows, retail_call("local"), on="2026-09-06").duplicate == 5


def test_a_line_entered_on_the_wrong_account_takes_its_calls_along(telco, account):
    import_retail(telco, retail_call("intralata"))
    void_service(service=account.services.get(label=LINE))
    line(shop(telco, "IA-1002", "Example Feed and Grain"))
    assert [by_element(invoice, "calls") for invoice in telco.bill()] == [{}, {"intralata": 35}]


def test_held_calls_are_released_for_a_line_that_ran_only_between_them(telco, account):
    stop_service(service=account.services.get(label=LINE), today=day("2026-08-11"))
    import_retail(telco, *(retail_call("intralata", start=f"2026-08-{each}T10:00:00") for each in (13, 20, 30)))
    stop_service(service=line(account, on="2026-08-15"), today=day("2026-08-25"))
    assert by_element(telco.bill()[0], "calls") == {"intralata": 35}


@pytest.mark.parametrize("missing", ["line", "service"])
def test_a_retail_file_is_told_which_column_it_lacks(telco, missing):
    with pytest.raises(RefusedError, match=f"lacks these columns: .?{missing}"):
        import_retail(telco, retail_call("local"), header=HEADER.replace(missing, "other"))
