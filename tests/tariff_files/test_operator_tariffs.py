from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from billing.common.catalog import catalog
from tariffs.catalog import SHIPPED_FOLDER
from tariffs.errors import TariffError
from tests.support.telco import call, day

OHIO = """
extends: granite-va
name: Example Ohio access
state: OH
usage:
  switched_access:
    section: 4.10
    rates: [{from: 2003-05-08, rate: 0.02}]
  interconnection: null
payment:
  - {section: "2.1", due_days: 45}
  - {section: "2.1", due_days: 20, from: 2026-09-05}
disputes: {days: 10}
"""


@pytest.fixture
def write(settings, db):
    return lambda code, text: (settings.TARIFF_FOLDER / f"{code}.yaml").write_text(text)


def test_the_shipped_tariffs_load_and_only_the_example_is_illustrative(tariffs):
    assert tariffs.problems() == {}
    assert {tariff.code: tariff.illustrative for tariff in tariffs.valid()} == {
        "example-interstate": True,
        "granite-ia": False,
        "granite-pa": False,
        "granite-va": False,
        "granite-voip-2012": False,
        "sage-ct": False,
    }


def test_a_new_state_is_only_a_file(telco, write):
    write("example-oh", OHIO)
    telco.office("CLEVOHXADS0")
    telco.account("OH-5101", tariff_code="example-oh")
    telco.import_calls(call(end_office="CLEVOHXADS0", called_number="6145550110"))
    [invoice] = telco.bill()
    assert list(invoice.lines.values_list("element", "rate", "section", "cents")) == [
        ("switched_access", "0.02", "4.10", 2000)
    ]
    assert (invoice.due, invoice.dispute_by, invoice.illustrative) == (day("2026-09-25"), day("2026-09-15"), False)


def test_a_file_can_revise_the_shipped_tariff_of_its_own_name(telco, write):
    write(
        "granite-va",
        """
extends: granite-va
usage:
  switched_access:
    rates: [{from: 2003-05-08, rate: "0.046293"}, {from: 2026-08-10, rate: "0.03", section: "5.1.2 rev. 1"}]
  interconnection:
    rates: [{from: 2003-05-08, rate: 0}, {from: 2026-08-10, discontinued: true}]
  port: {name: Port, section: "9", per: minute, introduced: true, rates: [{from: 2026-08-10, rate: "0.001"}]}
""",
    )
    telco.account("VA-5101")
    telco.import_calls(call("VA", start_time="2026-08-09T23:59:59"), call("VA", start_time="2026-08-10T00:00:00"))
    [invoice] = telco.bill()
    assert list(invoice.lines.values_list("element", "section", "cents")) == [
        ("switched_access", "5.1.2", 4629),
        ("interconnection", "5.1.3", 0),
        ("switched_access", "5.1.2 rev. 1", 3000),
        ("port", "9", 100),
    ]


def test_a_refiling_at_the_same_price_does_not_cut_the_month(write):
    write("same", OHIO.replace("rate: 0.02}", "rate: 0.02}, {from: 2026-08-10, rate: 0.020}"))
    assert catalog().get("same").usage_change_dates() == {day("2003-05-08")}


def test_an_edited_file_is_read_again_and_rates_stay_exact(write):
    write("example-oh", OHIO)
    assert catalog().get("example-oh").usage["switched_access"].rates[0].rate == Decimal("0.02")
    write("example-oh", OHIO.replace("0.02", "0.1234567891"))
    assert catalog().get("example-oh").usage["switched_access"].rates[0].rate == Decimal("0.1234567891")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("rate: 0.02", "rate: -1", r"line 8: usage.switched_access.rates\[1\].rate: .*greater than or equal to 0"),
        ("rate: 0.02", "rate: ", "line 8: .*exactly one of rate, by_territory and discontinued"),
        ("rate: 0.02}", "rate: 0.02}, {from: 2001-01-01, rate: 1}", "line 6: .*dates must rise"),
        ("rate: 0.02", "by_territory: {north: 1}", "exactly these territories"),
        ("2003-05-08", "2003-02-30", "line 8: .*'2003-02-30' is not a date"),
        ("section: 4.10", "section: null", "line 7: usage.switched_access.section: this is required"),
        ("days: 10", "dayz: 10", "line 13: disputes.dayz: this key is not known"),
        (", from: 2026-09-05", "", "line 10: payment: every version after the first needs a 'from' date"),
        ("state: OH", "state: OH\nstate: IN", "line 5: state is given twice"),
        ("state: OH", "state: OH\ntime_zone: Mars/Olympus", "line 5: time_zone"),
        ("state: OH", "state: [OH", "line 5: not valid YAML"),
        ("granite-va", "nowhere", "line 2: extends: there is no tariff 'nowhere'"),
        ("granite-va", "example-oh", "line 2: extends"),
    ],
)
def test_an_error_names_its_place(write, old, new, message):
    write("example-oh", OHIO.replace(old, new))
    with pytest.raises(TariffError, match=f"example-oh.yaml.*{message}"):
        catalog().get("example-oh")


def test_a_broken_file_is_reported_and_stops_no_other_tariff(write):
    write("copy", (SHIPPED_FOLDER / "sage-ct.yaml").read_text().replace("format: 1", "format: 2"))
    assert catalog().access("sage-ct").state == "CT"
    with pytest.raises(CommandError, match=r"copy\.yaml, line 1: format"):
        call_command("check_tariffs")
