import io
import re
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.charges.services import adjust_next_bill
from billing.trends.charts import BOTTOM, TOP, chart_of
from billing.trends.figures import Figure
from billing.trends.tables import trend_tables
from tests.support import retail
from tests.support.telco import BLUEBIRD, call, csv_rows, day

SEPTEMBER = {"start_time": "2026-09-03T09:00:00"}


@pytest.fixture
def client(telco, on):
    """September: $17.25 and $1.04 of tax in PA, and $46.29 in VA. October: $2.10 and $0.13 in PA, and a $5 credit."""
    on("2026-10-10")
    account, virginia = telco.account(), telco.account("VA-5101")
    account.taxes.create(name="Sales tax", percent=6)
    telco.account("CT-0522", BLUEBIRD)
    telco.import_calls(call(), call("VA"), call("CT", cic="0522"))
    telco.bill()
    telco.import_calls(call(called_number="3125550110", **SEPTEMBER), on="2026-10-01")
    adjust_next_bill(account=virginia, amount=Decimal(-5), reason="Goodwill", today=day("2026-09-10"))
    telco.bill("2026-10-05")
    return telco.client(account.carrier, "read_only")


def table(client, name, **filters):
    response = client.get(reverse("trends"), {"table": name, "format": "csv", **filters})
    return [",".join(row.values()) for row in csv_rows(response)]


def api(client, **query):
    return [tuple(row.values()) for row in client.get(reverse("api:trend-list"), query).json()["results"]]


def test_the_tables_agree_with_the_invoices_and_hold_no_other_tenant(client):
    assert table(client, "spend-by-month") == ["2026-09,0.00,63.54,1.04,64.58", "2026-10,2.10,0.00,-4.87,-2.77"]
    assert table(client, "minutes-by-month") == ["2026-09,0,2000,2000", "2026-10,1000,0,1000"]
    assert table(client, "spend-by-end-office") == [
        "RCMDVAXADS0,0.00,46.29,0.00,46.29",
        "PHLAPAXADS0,2.10,17.25,0.00,19.35",
        "All other charges,0.00,0.00,-3.83,-3.83",
    ]
    invoices = client.get(reverse("api:invoice-change-list")).json()["results"]
    assert sum(Decimal(each["current_charges"]) for each in invoices) == Decimal("61.81")
    page = client.get(reverse("trends")).text
    assert "$61.81" in page
    assert [each for each in ("HRFRCT", "CT-0522", "style=") if each in page] == []
    assert len([ElementTree.fromstring(each) for each in re.findall("<svg.*?</svg>", page, re.DOTALL)]) == 4


def test_filters_narrow_the_page_and_its_downloads(client):
    assert table(client, "spend-by-month", account="PA-5101", first_month="2026-10") == ["2026-10,2.10,0.13,2.23"]
    assert table(client, "minutes-by-month", office="RCMDVAXADS0", last_month="2026-09") == ["2026-09,1000,1000"]
    workbook = client.get(reverse("trends"), {"table": "spend-by-month", "format": "xlsx", "account": "VA-5101"})
    assert b"<v>41.29</v>" in ZipFile(io.BytesIO(workbook.getvalue())).read("xl/worksheets/sheet1.xml")
    bills = csv_rows(client.get(reverse("trends"), {"account": "PA-5101", "bills-format": "csv"}))
    assert [row["Difference"] for row in bills] == ["-16.06", ""]


def test_a_filter_that_cannot_be_used_is_named_and_gives_no_download(client):
    for query in (
        {"account": "CT-0522"},
        {"last_month": "9999-99"},
        {"first_month": "2026-10", "last_month": "2026-09"},
    ):
        page = client.get(reverse("trends"), {"table": "spend-by-month", "format": "csv", **query}).text
        assert "the page is shown without it" in page
        assert "CT-0522" not in page


def test_the_api_groups_and_filters(client):
    assert api(client) == [("2026-09", None, None, 2000, "64.58"), ("2026-10", None, None, 1000, "-2.77")]
    assert api(client, by=["office", "jurisdiction"], first_month="2026-10") == [
        (None, None, None, 0, "-4.87"),
        (None, "PHLAPAXADS0", "interstate", 1000, "2.10"),
    ]
    assert api(client, office="PHLAPAXADS0", jurisdiction="intrastate") == [("2026-09", None, None, 1000, "17.25")]
    assert api(client, account=987654) == []
    for query in ({"by": "colour"}, {"first_month": "September"}, {"account": "x"}, {"office": "\0"}):
        assert client.get(reverse("api:trend-list"), query).status_code == 400
    listed = client.get(reverse("api:invoice-change-list"), {"first_month": "2026-10"}).json()["results"]
    assert sorted(each["difference"] for each in listed) == ["-16.06", "-51.29"]


def test_query_counts_stay_as_offices_accounts_and_bills_are_added(telco, client):
    account = telco.company.accounts.get(number="PA-5101")

    def counts():
        latest, found = account.invoices.first().pk, []
        for address in (
            reverse("trends"),
            reverse("invoice-change", args=[latest]),
            reverse("factor-effect", args=[account.pk]) + "?piu_originating=5",
            reverse("api:trend-list"),
            reverse("api:invoice-change-list"),
            reverse("api:invoice-change-detail", args=[latest]),
        ):
            client.get(address)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            found.append(len(queries))
        return found

    few = counts()
    offices = [telco.office(f"PHLAPAX{number:02}S0").clli for number in range(12)]
    telco.account("CT-5101", opened="2026-10-10")
    october = {"start_time": "2026-10-20T09:00:00"}
    telco.import_calls(call("CT", **october), *(call(end_office=each, **october) for each in offices), on="2026-11-01")
    telco.bill("2026-11-05")
    assert counts() == few


def test_no_bill_one_bill_and_an_account_without_any(telco, on):
    on("2026-09-10")
    account = telco.account()
    client = telco.client(account.carrier)
    assert "No invoices yet" in client.get(reverse("trends")).text
    assert api(client) == []
    telco.service(account)
    telco.bill()
    page = client.get(reverse("trends")).text
    assert "Sep 2026, Intrastate: $1,000.00" in page
    assert "These invoices have no minutes" in page
    telco.account("VA-5101")
    assert "No invoices in this period" in client.get(reverse("trends"), {"account": "VA-5101"}).text


def test_a_business_sees_its_telephone_lines_and_nothing_of_jurisdictions(telco, on):
    on("2026-09-10")
    account = retail.shop(telco)
    retail.line(account)
    retail.import_retail(telco, retail.retail_call("intralata", 601), retail.retail_call("intralata", 30))
    [invoice] = telco.bill()
    client = telco.client(account.carrier)
    assert table(client, "minutes-by-telephone-line") == ["515-555-0101,11,11"]
    [month] = table(client, "spend-by-month")
    assert month.startswith("2026-09,4.20,")
    assert Decimal(month.rpartition(",")[2]) * 100 == invoice.current_charges_cents
    page = client.get(reverse("trends")).text
    assert [each for each in ("Intrastate", "End office") if each in page] == []


def test_fifty_offices_make_ten_bars_and_a_credit_hangs_below_the_axis():
    months = [date(2026, 9, 1), date(2026, 10, 1)]
    figures = [Figure(months[0], f"OFFICE{each:02}", "intrastate", "usage", each, 100 * each) for each in range(1, 51)]
    figures.append(Figure(months[1], "", "", "adjustment", cents=-30000))
    by_month, _, by_office, _ = map(chart_of, trend_tables(figures, months, retail=False))
    assert (len(by_office.table.rows), len(by_office.blocks)) == (51, 10)
    assert by_office.blocks[-1].title == "41 more, together, Intrastate: $861.00"
    charge, credit = ((float(each.y), float(each.y) + float(each.height)) for each in by_month.blocks)
    assert TOP <= charge[0] < credit[1] <= BOTTOM
    assert round(charge[1]) == by_month.zero == round(credit[0])
    assert [each.words for each in by_month.texts[:5]] == ["-$500", "$0", "$500", "$1k", "$1.5k"]
