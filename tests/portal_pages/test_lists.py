import csv
import io
import re
from datetime import UTC, date, datetime

import polars as pl
import pytest
from django.template.loader import render_to_string
from django.test import RequestFactory

from billing.invoices.selectors import Standing
from portal.pages.listing import Choice, Column, Kind, Listing, Search, date_range

FRUIT = [
    {"name": "pear", "cents": 300, "picked": datetime(2026, 9, 2, 1, tzinfo=UTC), "kind": "tree"},
    {"name": "=1+1", "cents": None, "picked": None, "kind": "odd"},
    {"name": "<b>Apple</b>", "cents": 300, "picked": datetime(2026, 9, 3, 12, tzinfo=UTC), "kind": "tree"},
    {"name": "Quince", "cents": -5, "picked": datetime(2026, 9, 4, 12, tzinfo=UTC), "kind": "tree"},
]


def fruit(request, **options):
    return Listing(
        RequestFactory().get("/", request) if isinstance(request, dict) else request,
        FRUIT,
        title="Fruit",
        columns=[Column("Name", "name"), Column("Price", "cents", Kind.MONEY, summed=True), Column("Picked", "picked")],
        filters=[
            Search(["name"]),
            Choice("kind", "Kind", [("tree", "Tree"), ("odd", "Odd")]),
            *date_range("picked", "Picked"),
        ],
        **options,
    )


def rows_of(download):
    return list(csv.reader(io.StringIO(download.getvalue().decode())))


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({"q": "APP le"}, ["<b>Apple</b>"]),
        ({"kind": "odd"}, ["=1+1"]),
        ({"to": "2026-09-01"}, ["pear"]),
        ({"from": "2026-09-03", "to": "2026-09-03"}, ["<b>Apple</b>"]),
        ({"sort": "price"}, ["Quince", "pear", "<b>Apple</b>", "=1+1"]),
        ({"sort": "-price"}, ["pear", "<b>Apple</b>", "Quince", "=1+1"]),
    ],
)
def test_a_plain_sequence_is_searched_filtered_and_sorted(query, names):
    assert [row["name"] for row in fruit(query).rows] == names


def test_a_download_has_every_matching_row_and_no_formula():
    query = {"sort": "name", "page": "2"}
    assert rows_of(fruit(query | {"format": "csv"}, per_page=1).download())[1:] == [
        ["<b>Apple</b>", "3.00", "2026-09-03 08:00:00 EDT"],
        ["'=1+1", "", ""],
        ["pear", "3.00", "2026-09-01 21:00:00 EDT"],
        ["Quince", "-0.05", "2026-09-04 08:00:00 EDT"],
    ]
    sheet = pl.read_excel(fruit(query | {"format": "xlsx"}).download().getvalue()).rows()
    assert (sheet[1][0], sheet[-1][:2]) == ("=1+1", ("Total", 5.95))


def test_two_lists_on_a_page_keep_each_others_place():
    request = RequestFactory().get("/", {"q": "e", "b-page": "2", "b-sort": "name", "stray": "1"})
    first, second = fruit(request, per_page=1), fruit(request, per_page=1, prefix="b-")
    assert (first.count, second.count, second.page.number) == (3, 4, 2)
    assert first.links["next"] == "?q=e&b-sort=name&b-page=2&page=2"
    page = render_to_string("parts/list.html", {"list": second})
    assert 'type="hidden" name="q" value="e"' in page
    assert 'aria-sort="ascending"><a href="?q=e&amp;b-sort=-name#b-list">Name' in page


@pytest.fixture
def billed(telco, on):
    on("2026-10-20")
    account = telco.account("CT-5101")
    telco.service(account)
    [first] = telco.bill()
    telco.service(telco.account("VA-5101"))
    telco.service(paid := telco.account("PA-5101"))
    telco.bill("2026-10-10")
    telco.dispute(first, "1000.00")
    telco.pay(paid, "9000.00", "2026-10-11")
    return telco.client(account.carrier)


def test_the_status_filter_agrees_with_the_status_shown(billed):
    everything = rows_of(billed.get("/invoices/", {"format": "csv"}))[1:]
    assert len({row[4] for row in everything}) > 2
    for each in Standing:
        found = rows_of(billed.get("/invoices/", {"format": "csv", "status": each.value}))[1:]
        assert found == [row for row in everything if row[4] == each.label]


def test_invoices_are_filtered_and_sorted_in_the_database(billed):
    def numbers(**query):
        return re.findall(r">(ETC-\d+)<", billed.get("/invoices/", query).text)

    assert numbers(account="CT-5101", sort="bill-date") == numbers(q="ct-51")[::-1] != []
    assert numbers(to=date(2026, 9, 30)) == ["ETC-000001"]
    assert "Nothing matches" in billed.get("/invoices/", {"q": "zzz"}).text


def test_parameters_that_cannot_be_used_are_explained_or_ignored(billed):
    for name in ("q", "account", "status", "from", "to", "sort", "page", "format"):
        for value in ("\0", "9" * 5000, "-0", "²", "0001-01-01 " * 30):
            page = billed.get("/invoices/", {name: value}).text
            assert ("Nothing matches" if (name, value) == ("q", "²") else "ETC-000001") in page
    assert "Billed from: give a date" in billed.get("/invoices/", {"from": "soon", "format": "csv"}).text
