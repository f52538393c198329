"""The bill before is usually 1,000 unknown minutes at the default PIU of 75: $1.58 interstate and $4.31 intrastate."""

from decimal import Decimal

import pytest
from django.template import Context, Template
from django.urls import reverse

from billing.accounts.models import Office
from billing.contracts.services import agree_rate
from billing.rerating.services import rerate
from billing.trends.changes import bill_change
from billing.usage.estimates import estimate_usage
from tests.support import retail
from tests.support.filings import publish, upload
from tests.support.telco import END_OFFICES, call, csv_rows, day

SECOND, INTERSTATE = "PHLAPAXBDS0", "3125550110"


def calls(on, minutes=1000, **changes):
    return call(
        **({"start_time": f"2026-{on}T09:00:00", "duration_seconds": minutes * 60, "called_number": ""} | changes)
    )


def bill(telco, month, *lines):
    if lines:
        telco.import_calls(*lines, on=f"2026-{month}-01")
    [invoice] = telco.bill(f"2026-{month}-05")
    return invoice


def causes(invoice):
    change = bill_change(invoice)
    split = change.split
    assert (split.before, split.after) == (change.previous.current_charges_cents, invoice.current_charges_cents)
    return split.volume, split.factors, split.rates, split.other


def moves(invoice):
    change = bill_change(invoice)
    traffic = [each for office in change.offices for each in office.traffic]
    parts = [*traffic, *(element for each in traffic for element in each.elements), *change.calls]
    parts += [charge for kind in change.other for charge in kind.charges]
    return [f"{move.what}: {move.before} > {move.after}" for part in parts for move in part.moves]


def contract(account, first="2026-09-01"):
    period = {"first_day": day(first), "last_day": day("2026-12-31")}
    agree_rate(account=account, element="originating_access", rate=Decimal("0.01"), reference="C-1", **period)


@pytest.fixture
def account(telco, on):
    on("2026-12-10")
    account = telco.account()
    assert bill(telco, "09", calls("08-03")).current_charges_cents == 589
    return account


@pytest.fixture
def from_june(telco):
    """The interstate rate falls from $0.002406 to $0.0021 on July 16."""
    return telco.account(opened="2026-06-10")


def test_the_same_calls_change_nothing(telco, account):
    invoice = bill(telco, "10", calls("09-03"))
    assert (causes(invoice), moves(invoice)) == ((0, 0, 0, 0), [])


def test_volume_alone(telco, account):
    invoice = bill(telco, "10", calls("09-03"), calls("09-04"))
    assert (causes(invoice), moves(invoice)) == ((315 + 862 - 589, 0, 0, 0), ["Minutes: 1,000 > 2,000"])


def test_a_factor_alone(telco, account):
    telco.report(account, "2026-09-10", piu_originating=40)
    invoice = bill(telco, "10", calls("09-03"))
    assert causes(invoice) == (0, 84 + 1035 - 589, 0, 0)
    assert moves(invoice) == ["PIU originating: 75% (tariff default) > 40% (reported)"]


def test_a_contract_rate_alone(telco, account):
    contract(account)
    invoice = bill(telco, "10", calls("09-03"))
    assert causes(invoice) == (0, 0, 250 - 431, 0)
    [moved] = moves(invoice)
    assert moved.startswith("Rate: $0.0172463 > $0.01 (")
    assert "C-1" in moved


def test_other_charges_alone_by_kind(telco, account):
    telco.service(account, "100.00", on="2026-10-01")
    account.taxes.create(name="Sales tax", percent=6)
    invoice = bill(telco, "10", calls("09-03"))
    assert causes(invoice) == (0, 0, 0, 10635)
    assert [(kind.title, kind.split.other) for kind in bill_change(invoice).other] == [
        ("Monthly charges", 10000),
        ("Taxes", 635),
    ]


def test_all_four_together_on_the_page_in_a_download_and_in_the_api(telco, account):
    telco.report(account, "2026-09-10", piu_originating=40)
    contract(account)
    telco.service(account, "100.00", on="2026-10-01")
    invoice = bill(telco, "10", calls("09-03"), calls("09-04"))
    assert causes(invoice) == (1177 - 589, 168 + 2070 - 1177, 1200 - 2070, 10000)

    client, address = telco.client(account.carrier, "read_only"), reverse("invoice-change", args=[invoice.pk])
    summary = Template("{% load trends %}{% change_summary invoice %}").render(Context({"invoice": invoice}))
    for page in (client.get(address).text, summary):
        assert [each for each in ("+$5.88", "+$10.61", "-$8.70", "+$100.00", "$113.68") if each not in page] == []
    rows = csv_rows(client.get(address, {"format": "csv"}))
    assert [str(sum(Decimal(row[name]) for row in rows)) for name in ("Factors", "This bill")] == ["10.61", "113.68"]
    answer = client.get(reverse("api:invoice-change-detail", args=[invoice.pk])).json()
    assert answer["difference"] == "107.79"
    assert answer["causes"]["split"] == {
        "before": "5.89", "volume": "5.88", "factors": "10.61", "rates": "-8.70", "other": "100.00", "after": "113.68",
    }  # fmt: skip
    assert answer["causes"]["other"][0]["charges"][0]["lines_after"] == [3]


def test_a_first_bill_has_nothing_to_be_compared_with(telco, account):
    first, client = account.invoices.get(), telco.client(account.carrier)
    assert "first bill" in client.get(reverse("invoice-change", args=[first.pk]), {"format": "csv"}).text
    answer = client.get(reverse("api:invoice-change-detail", args=[first.pk])).json()
    assert (answer["previous_invoice"], answer["difference"], answer["causes"]) == (None, None, None)
    assert not Template("{% load trends %}{% change_summary it %}").render(Context({"it": first})).strip()


def test_a_new_office_and_one_that_is_gone_are_volume_even_at_a_new_factor(telco, account):
    telco.office(SECOND, territory="verizon-pennsylvania")
    telco.report(account, "2026-09-10", piu_originating=40)
    invoice = bill(telco, "10", calls("09-03", end_office=SECOND))
    assert causes(invoice) == (1119 - 589, 0, 0, 0)
    assert [(each.new, each.gone, each.split.volume) for each in bill_change(invoice).offices] == [
        (False, True, -589),
        (True, False, 1119),
    ]


def test_a_rate_that_changes_in_mid_month_shows_half_on_each_of_two_bills(telco, from_june):
    def month(number):
        return [calls(f"{number}-{each}", called_number=INTERSTATE) for each in ("03", "20")]

    telco.pay(from_june, "100.00", "2026-06-10")
    bill(telco, "07", *month("06"))
    cut = bill(telco, "08", *month("07"))
    assert (causes(cut), moves(cut)) == ((0, 0, 241 + 210 - 481, 0), ["Rate from Jul 16: $0.002406 > $0.002100"])
    after = bill(telco, "09", *month("08"))
    assert (causes(after), moves(after)) == ((0, 0, 420 - 451, 0), ["Rate: $0.002406 and $0.002100 > $0.002100"])


def test_a_minute_that_only_the_cut_in_the_month_adds_is_not_volume(telco, from_june):
    def month(number):
        return [call(start_time=f"2026-{number}-{each}T09:00:00", duration_seconds=30) for each in ("03", "20")]

    bill(telco, "07", *month("06"))
    invoice = bill(telco, "08", *month("07"))
    assert causes(invoice) == (0, 0, 2, 0)
    page = telco.client(from_june.carrier).get(reverse("invoice-change", args=[invoice.pk])).text
    assert "cut the month in two" in page


def test_late_calls_at_an_old_rate_are_volume(telco, account):
    invoice = bill(telco, "10", calls("09-03"), calls("06-03"))
    assert causes(invoice) == (180 + 431, 0, 0, 0)
    assert "Of those, from earlier months: 0 > 1,000" in moves(invoice)
    telco.pay(account, "100.00", "2026-10-05")
    assert causes(bill(telco, "11", calls("10-03"))) == (-611, 0, 0, 0)


def test_an_estimate_is_volume(telco, account):
    telco.import_calls(calls("09-03"), on="2026-10-01")
    days = {"first_day": day("2026-09-10"), "last_day": day("2026-09-20"), "today": day("2026-10-01")}
    estimate_usage(office=Office.objects.get(clli=END_OFFICES["PA"]), reason="Lost", **days)
    invoice = bill(telco, "10")
    estimated = sum(line.cents for line in invoice.lines.filter(description__endswith="(estimated)"))
    assert estimated > 0
    assert causes(invoice) == (estimated, 0, 0, 0)
    assert any(each.startswith("Of those, estimated: 0 >") for each in moves(invoice))


def test_what_the_calls_show_is_volume_and_a_piu_measured_from_them_is_a_factor(telco):
    def month(number, interstate):
        return [
            calls(f"{number}-03", interstate, called_number=INTERSTATE),
            calls(f"{number}-03", 1000 - interstate, called_number="4125550110"),
            calls(f"{number}-03", route="tandem"),
        ]

    telco.account()
    bill(telco, "09", *month("08", 500))
    invoice = bill(telco, "10", *month("09", 800))
    # The tandem minutes also pay $0.001574 for switching, and 12 miles at $0.000002, when they are interstate.
    assert causes(invoice) == (168 + 345 - 105 - 862, 168 + 126 + 2 + 345 - 105 - 79 - 1 - 862, 0, 0)
    assert moves(invoice) == [
        "Interstate by the calls' own numbers: 50% > 80%",
        "PIU originating: 50% (measured from calls) > 80% (measured from calls)",
    ]


def test_miles_and_billing_percent_are_rates(telco):
    def month(number):
        return [calls(f"{number}-03", called_number=INTERSTATE, route="tandem") for _ in range(10)]

    telco.account()
    bill(telco, "09", *month("08"))
    Office.objects.filter(clli=END_OFFICES["PA"]).update(v=5527, h=2973, billing_percent=50)
    invoice = bill(telco, "10", *month("09"))
    assert causes(invoice) == (0, 0, 32 - 24, 0)
    assert moves(invoice) == ["Miles: 12 > 32", "Billing percent: 100% > 50%"]


def test_toll_free_queries_follow_the_calls_and_the_piu_and_a_new_element_is_a_rate(telco):
    def month(number, count):
        return [calls(f"{number}-03", 0, state="VA", called_number="8005550110") for _ in range(count)]

    account = telco.account("VA-5101")
    bill(telco, "09", *month("08", 200))  # 150 × $0.0002 and 50 × $0.005
    telco.report(account, "2026-09-10", piu_toll_free=50)
    account.options = ["pots_translation"]
    account.save()
    invoice = bill(telco, "10", *month("09", 400))
    assert causes(invoice) == (6 + 50 - 28, 4 + 100 - 56, 100, 0)
    assert {"Queries: 200 > 400", "Rate: not charged > $0.005"} < set(moves(invoice))


def test_a_pvu_is_a_factor(telco):
    account = telco.account("CT-5101")
    bill(telco, "09", call("CT"))
    telco.report(account, "2026-09-10", pvu_a=50)
    invoice = bill(telco, "10", call("CT", start_time="2026-09-03T09:00:00"))
    # Intrastate minutes fall from 900 to 450, at $0.011221, $0.001325 and $0.000269; the rest take $0.0021.
    assert causes(invoice) == (0, 505 + 60 + 12 + 116 - (1010 + 119 + 24 + 21), 0, 0)
    assert moves(invoice) == ["PVU: 10% > 55%"]


def test_a_true_up_is_another_charge_and_leaves_the_bill_before_as_issued(telco, account):
    period = {"first_day": day("2026-08-01"), "last_day": day("2026-08-31")}
    agree_rate(account=account, element="originating_access", rate=Decimal("0.1"), reference="C-2", **period)
    rerate(invoices=[account.invoices.get()], reason="Contract", today=day("2026-09-20"))
    invoice = bill(telco, "10", calls("09-03"))
    assert causes(invoice) == (0, 0, 0, 2500 - 431)
    assert [kind.title for kind in bill_change(invoice).other] == ["True-ups"]


def test_retail_calls_are_split_into_volume_and_rates(telco, on):
    on("2026-10-10")
    account = retail.shop(telco)
    retail.line(account, on="2026-09-01")
    retail.import_retail(telco, retail.retail_call("intralata", 600, "2026-09-02T10:00:00"), on="2026-09-03")
    telco.pay(account, "500.00", "2026-09-03")
    telco.bill_until(account, "2026-10-05")
    dearer = "{qwest: {calls: {intralata: {rates: [{bands: [{first: 0.5, further: 0.5}]}]}}}}"
    publish(upload(f"revises: granite-ia\nfrom: 2026-10-16\nareas: {dearer}"))
    later = [retail.retail_call("intralata", 600, f"2026-10-{each}T10:00:00") for each in ("02", "20", "21")]
    retail.import_retail(telco, *later, on="2026-11-01")
    invoice = telco.bill_until(account, "2026-11-05")
    assert causes(invoice) == (700, 0, 300, 0)
    assert moves(invoice)[:2] == ["Calls: 1 > 3", "Minutes: 10 > 30"]
    page = telco.client(account.carrier).get(reverse("invoice-change", args=[invoice.pk])).text
    assert "IntraLATA toll calls" in page
    assert "PIU" not in page
