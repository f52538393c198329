import re

import pytest

from billing.invoices.exports import LINE_COLUMNS, PRICED_CALL_COLUMNS, RETAIL_LINE_COLUMNS
from billing.usage.columns import CALL_COLUMNS
from billing.usage.selectors import BILLED_CALL_COLUMNS
from tests.docs.pages import page, rows, under

PAGE = page("file-formats.md")


def names(text):
    return tuple(re.findall(r"`(\w+)`", text))


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("An invoice's lines", LINE_COLUMNS),
        ("A bill's calls", BILLED_CALL_COLUMNS[len(CALL_COLUMNS.names) :]),
        ("A retail bill's calls", PRICED_CALL_COLUMNS),
    ],
)
def test_a_downloads_columns_are_described_in_their_order(heading, columns):
    assert names(" ".join(row["Columns"] for row in rows(under(heading, PAGE)))) == columns


def test_a_retail_invoices_columns_are_listed_in_their_order():
    assert names(under("An invoice's lines", PAGE).split("A retail invoice has")[1]) == RETAIL_LINE_COLUMNS
