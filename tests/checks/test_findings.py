from decimal import Decimal

import pytest

from billing.contracts.services import agree_rate
from billing.crosscheck.models import SET_ASIDE
from billing.invoices.exports import calls_download
from billing.rerating.services import rerate
from tests.support.checks import IN_NY, IN_PA, NEAR, THEIR_HEADER, checked, found, row
from tests.support.telco import BLUEBIRD, call, day


def billed(telco, *calls, number="PA-5101", imported="2026-09-01", on="2026-09-05", **fields):
    account = telco.account(number, **fields)
    telco.import_calls(*calls, on=imported)
    telco.bill(on)
    return account.invoices.first()


def differences(check):
    return [(line.number, line.billed_cents, line.their_cents) for line in check.lines.all() if line.difference_cents]


def test_planted_differences_come_back_exactly_and_are_priced(telco):
    invoice = billed(
        telco,
        *(call(record_id=f"A{hour}", start_time=f"2026-08-03T{hour}:00:00") for hour in range(10, 15)),
        call(record_id="NY", start_time="2026-08-03T15:00:00", called_number=IN_NY, duration_seconds=300000),
    )

    check = checked(
        invoice,
        row("2026-08-03 10:00:04", 60000.9, "+1 (412) 555-0110", NEAR, "intrastate"),
        row("2026-08-03 11:00:00", 30000, IN_PA, NEAR, ""),
        row("2026-08-03 12:00:00", 60000, IN_PA, NEAR, "Interstate"),
        row("2026-08-03 14:00:00", 60000, IN_PA, NEAR, ""),
        row("2026-08-03 14:00:00", 60000, IN_PA, NEAR, ""),
        row("2026-08-03 15:00:00", 300000, IN_NY, NEAR, ""),
        row("2026-08-03 16:00:00", 30000, IN_PA, NEAR, ""),
        row("2026-08-03 17:00:00", 0, IN_PA, NEAR, ""),
        row("2026-09-03 10:00:00", 60, IN_PA, NEAR, ""),
        row("soon", 60, IN_PA, NEAR, ""),
        header=f"{THEIR_HEADER},Jurisdiction",
    )

    assert found(check, "our_record_id", "file_line") == [
        ("only_ours", "A13", None),
        ("only_theirs", None, 8),
        ("different_length", "A11", 3),
        ("different_jurisdiction", "A12", 4),
        ("unreadable", None, 11),
        ("duplicate", None, 6),
        ("outside", None, 10),
        ("zero_length", None, 9),
    ]
    counts = check.counts
    assert counts["rows"] == 10 == sum(counts[name] for name in ("matched", "only_theirs", *SET_ASIDE))
    assert counts["billed_calls"] == 6 == counts["matched"] + counts["only_ours"]
    # Billed: 10,000 minutes, half interstate. Theirs: 9,000, of which 6,000 make 67%, so 6,030 and 2,970.
    # Interstate at $0.0021: $10.50 and $12.663. Intrastate at $0.0172463: $86.2315 and $51.221511.
    assert differences(check) == [(1, 1050, 1266), (2, 8623, 5122)]
    assert (check.overbilled_cents, check.underbilled_cents, check.net_cents) == (3501, 216, 3285)
    assert found(check, "invoice_lines")[:4] == [(kind, "1 2") for kind, *_ in found(check)[:4]]


@pytest.mark.parametrize("state", ["PA", "VA", "CT"])
def test_our_own_call_detail_agrees_with_every_line(telco, state):
    kinds = [{}, {"called_number": IN_NY}, {"called_number": "8005550100"}, {"called_number": "7005550100"}]
    kinds += [{"direction": "T", "calling_number": far, "lrn": lrn} for far, lrn in (("", ""), (IN_NY, "2035550100"))]
    calls = [
        call(state, start_time=f"2026-07-{number:02}T23:59:59", duration_seconds=seconds, route=route, **kind)
        for number, seconds, route in ((1, 0, "direct"), (15, 7001.5, "tandem"), (31, 90017, "tandem"))
        for kind in kinds
    ]
    invoice = billed(telco, *calls, number=f"{state}-5101")
    files = [b"".join(calls_download(group).streaming_content).decode().splitlines() for group in invoice.groups.all()]

    check = checked(invoice, *(line for lines in files for line in lines[1:]), header=files[0][0], time_zone="UTC")

    assert (found(check), check.warnings, check.counts["matched"]) == ([], [], 18)
    assert [(each.line, each.billed_cents, each.their_cents) for each in check.lines.all()] == [
        (line, line.cents, line.cents) for line in invoice.lines.all()
    ]


def test_a_call_billed_elsewhere_is_named_but_another_carriers_is_not(telco):
    telco.account("VA-5101")
    telco.account("PA-5102", BLUEBIRD)
    invoice = billed(
        telco,
        call(),
        call("VA", start_time="2026-08-03T10:00:00"),
        call(cic="5102", start_time="2026-08-03T11:00:00"),
    )
    telco.import_calls(call(start_time="2026-08-03T12:00:00"), on="2026-09-06")
    virginia = invoice.account.carrier.accounts.get(state="VA").invoices.get()

    check = checked(
        invoice,
        row(),
        row("2026-08-03 10:00:00", called="7035550110"),
        row("2026-08-03 11:00:00"),
        row("2026-08-03 12:00:00"),
    )

    assert found(check, "note", "our_record_id") == [
        ("only_theirs", f"Billed on invoice {virginia}.", None),
        ("only_theirs", None, None),
        ("only_theirs", "Recorded, and not yet billed.", None),
    ]
    assert differences(check) == [(1, 1725, 3449)]


def test_calls_match_across_the_edges_of_the_month(telco):
    starts = ("2026-08-01T00:00:01", "2026-08-31T23:59:56", "2026-08-31T23:59:59", "2026-09-01T00:00:00")
    invoice = billed(telco, *(call(record_id=f"E{n}", start_time=start) for n, start in enumerate(starts)))

    check = checked(invoice, row("2026-07-31 23:59:58"), row("2026-08-31 23:59:56"), row("2026-09-01 00:00:00"))

    assert found(check, "our_record_id", "file_line") == [("only_ours", "E2", None), ("outside", None, 4)]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (("01:30:00-04:00", "01:30:00-05:00", "01:45:00-05:00"), ("01:30:00", "01:30:00", "01:45:00")),
        (("01:30:00", "01:31:00", "03:00:00"), ("05:30:00Z", "06:31:00Z", "08:00:00Z")),
    ],
)
def test_the_hour_that_repeats_matches_whichever_side_leaves_it_unsaid(telco, ours, theirs):
    calls = (call(start_time=f"2026-11-01T{time}") for time in ours)
    invoice = billed(telco, *calls, opened="2026-11-10", imported="2026-12-01", on="2026-12-05")

    check = checked(invoice, *(row(f"2026-11-01T{time}") for time in theirs))

    assert (found(check), check.counts["matched"]) == ([], 3)


def test_a_wrong_time_zone_is_named_and_claims_nothing(telco):
    invoice = billed(telco, *(call(start_time=f"2026-08-03T09:{minute}:00") for minute in range(10, 15)))
    rows = [row(f"2026-08-03 13:{minute}:01") for minute in range(10, 15)]

    wrong, right = checked(invoice, *rows), checked(invoice, *rows, time_zone="UTC")

    assert "time zone looks wrong: many of the file's calls start 4 hours later" in wrong.warnings[0]
    assert (wrong.net_cents, found(right), right.warnings) == (0, [], [])


def test_a_file_of_only_some_days_offices_or_traffic_is_warned_of(telco):
    telco.office("YORKPAXBDS0", territory="verizon-north")
    others = ({"start_time": "2026-08-04T09:00:00"}, {"end_office": "YORKPAXBDS0", "calling_number": "7175550101"})
    invoice = billed(telco, call(), *(call(**each) for each in others), call(direction="T", calling_number=IN_NY))

    assert [warning.partition(",")[0] for warning in checked(invoice, row()).warnings] == [
        "The file has no calls on August 4",
        "The file matches no call at YORKPAXBDS0",
        "The file matches no terminating call",
    ]


def test_a_jurisdiction_changes_no_money_where_the_tariff_bills_by_piu(telco):
    invoice = billed(telco, call(direction="T", calling_number=IN_PA, called_number=NEAR, route="tandem"))

    check = checked(invoice, row("2026-08-03 09:15:00", 60000, NEAR, IN_PA, "inter"), header=f"{THEIR_HEADER},juris")

    [(kind, note)] = found(check, "note")
    assert (kind, differences(check)) == ("different_jurisdiction", [])
    assert "by PIU" in note
    assert "changes no charge" in check.notes[0]


def test_a_caller_that_our_switch_missed_is_matched_and_places_the_call(telco):
    local = "8605550101"
    invoice = billed(telco, call("CT", direction="T", calling_number="", called_number=local), number="CT-5101")

    check = checked(invoice, row(called=local, calling=IN_NY))

    assert found(check, "our_jurisdiction", "their_jurisdiction") == [
        ("different_jurisdiction", "unknown", "interstate")
    ]
    assert check.overbilled_cents == sum(line.cents for line in invoice.lines.filter(jurisdiction="intrastate")) > 0


def test_a_call_billed_twice_is_found_though_the_file_repeats_its_row(telco):
    invoice = billed(telco, call(), call())
    twice = [f"{row()},X1"] * 2

    assert found(checked(invoice, *twice, header=f"{THEIR_HEADER},Call ID")) == [("only_ours",), ("duplicate",)]
    assert found(checked(invoice, row(), row())) == []


def test_a_failed_attempt_does_not_take_the_place_of_the_call(telco):
    check = checked(telco.billed_account(), row(seconds=0), row("2026-08-03 09:15:03"))

    assert found(check, "file_line") == [("zero_length", 2)]


def test_calls_that_cannot_be_put_on_a_line_say_why(telco):
    rows = (f"{row()},", f"{row(calling='6105550101')},", f"{row('2026-08-03 12:00:00')},ELSEWHERE")

    check = checked(telco.billed_account(), *rows, header=f"{THEIR_HEADER},CLLI")

    assert found(check, "note") == [
        ("only_theirs", "Not priced: its direction is not known."),
        ("outside", "End office ELSEWHERE is not on this account."),
    ]
    assert (check.net_cents, len(check.warnings)) == (0, 1)


def test_the_bills_own_rate_and_factors_are_used_until_it_is_trued_up(telco):
    invoice = telco.billed_account()
    telco.report(invoice.account, "2026-09-06", piu_originating=90)
    period = {"first_day": day("2026-08-02"), "last_day": day("2026-12-31")}
    agree_rate(account=invoice.account, element="originating_access", rate=Decimal("0.01"), reference="C-1", **period)

    assert differences(checked(invoice, row(seconds=30000))) == [(1, 1725, 862)]
    rerate(invoices=[invoice], reason="The contract was entered late.", today=day("2026-09-10"))
    assert differences(checked(invoice, row(seconds=30000))) == [(1, 1000, 500)]


def test_tax_follows_the_usage(telco):
    account = telco.account()
    account.taxes.create(name="Gross receipts", percent=Decimal(5))
    telco.import_calls(call())
    [invoice] = telco.bill()

    # 5% of $17.25 and of $8.62.
    assert differences(checked(invoice, row(seconds=30000))) == [(1, 1725, 862), (2, 86, 43)]


def test_a_call_that_an_earlier_bill_carried_is_found_on_the_later_one(telco):
    first = billed(telco, call(record_id="FIRST"))
    telco.import_calls(call(record_id="AGAIN"), call(start_time="2026-09-03T09:15:00"), on="2026-10-01")
    [second] = telco.bill("2026-10-05")

    check = checked(second, row(), row("2026-09-03 09:15:00"))

    assert found(check, "our_record_id", "note") == [
        ("only_ours", "AGAIN", None),
        ("only_theirs", None, f"Billed on invoice {first}."),
    ]
    assert (check.net_cents, found(checked(first, row()))) == (1725, [])


@pytest.mark.parametrize("answered", ["09:15:00", "09:15:20"])
def test_both_ends_of_a_call_between_our_customers_stand(telco, answered):
    ending = {"direction": "T", "route": "tandem", "duration_seconds": 59980}
    later = call(record_id="LATER", start_time="2026-08-03T11:00:00", **ending | {"duration_seconds": 0})
    invoice = billed(telco, call(), call(record_id="END", start_time=f"2026-08-03T{answered}", **ending), later)

    check = checked(invoice, row())

    assert [(name, bool(note)) for _, name, note in found(check, "our_record_id", "note")] == [
        ("END", True),
        ("LATER", False),
    ]
    assert differences(check) == []


def test_two_ends_that_share_a_record_id_are_not_duplicates(telco):
    invoice = billed(telco, call(), call(direction="T"))

    check = checked(invoice, f"{row()},X1,O", f"{row()},X1,T", header=f"{THEIR_HEADER},Call ID,Direction")

    assert (found(check), check.counts["matched"]) == ([], 2)


def test_an_end_that_is_billed_twice_is_still_taken_off(telco):
    invoice = billed(telco, call(), call(), call(direction="T"))

    check = checked(invoice, f"{row()},O", f"{row()},T", header=f"{THEIR_HEADER},Direction")

    assert found(check, "traffic", "note") == [("only_ours", "originating", None)]
    assert check.net_cents == 1724
