import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse as url
from pytest_django.asserts import assertContains

from billing.ledger.models import OpeningBalance
from billing.ledger.selectors import balance
from tests.onboarding.old_system import reverse
from tests.support.books import everything_stored
from tests.support.telco import BLUEBIRD, staff_client

SHEET = """BAN,Type,Invoice number,Balance,Invoice date,Due date,Late charged through
PA-5101,,88001,"$1,000.00",6/10/2026,7/10/2026,8/10/2026
pa-5101,Invoice,88002,500,2026-07-10,2026-08-09,
PA-5101,,,(120.50),2026-08-10,,
VA-5102,credit,CM-4,75.25,2026-08-10,,
"""


@pytest.fixture
def accounts(telco, on):
    on("2026-08-15")
    return telco.account(), telco.account("VA-5102", BLUEBIRD)


def send(text=None, **data):
    file = {"file": SimpleUploadedFile("old.csv", text.encode())} if text else {}
    return staff_client().post(url("admin:ledger_openingbalance_load"), file | data, follow=True)


def confirm(preview, **changes):
    form = preview.context["form"]
    return send(**{"rows": form.rows, "approve": form.fingerprint} | changes)


def test_a_sheet_is_previewed_with_totals_and_loaded_once(accounts):
    before = everything_stored()
    preview = send(SHEET)
    assert everything_stored() == before
    assert preview.context["form"].effects == [
        ("File", "old.csv"),
        ("In all", "$1,500.00 in 2 unpaid invoices, $195.75 in 2 credit balances"),
        ("Owed, less credit", "$1,304.25"),
        ("Late charges", "Go on accruing on 1 of 2 invoices"),
        ("Account PA-5101", "$1,500.00 in 2 unpaid invoices, $120.50 in 1 credit balance"),
        ("Account VA-5102", "$75.25 in 1 credit balance"),
    ]
    assertContains(confirm(preview), "Loaded: $1,500.00 in 2 unpaid invoices")
    assertContains(confirm(preview), "Nothing in the file is new: 4 rows loaded before.")
    assertContains(send(SHEET.replace("88001", '"88,001"').replace("88002", "088002")), "Nothing in the file is new")
    assert [balance(each) for each in accounts] == [137950, -7525]


def test_a_longer_sheet_adds_only_its_new_rows_and_not_one_that_was_reversed(accounts):
    confirm(send(SHEET))
    reverse(OpeningBalance.objects.get(number="88002"), "2026-08-15")
    preview = send(SHEET + "VA-5102,,88001.0,10.00,2026-07-10,2026-08-09,\n")
    assertContains(preview, "3 rows loaded before, 1 row loaded before and since reversed")
    confirm(preview)
    assert [balance(each) for each in accounts] == [87950, -6525]
    assert accounts[1].open_items.get().number == "88001"


@pytest.mark.parametrize(
    ("rows", "reasons"),
    [
        (
            "XX-1,,1,5.00,2026-07-10,2026-08-09,\nPA-5101,loan,2,5.00,2026-07-10,,\nPA-5101,,3,five,2026-07-10,,",
            ["Line 6: There is no account", "Line 7: The kind must be", "Line 8: &#x27;five&#x27; is not an amount"],
        ),
        (
            "PA-5101,,88002,5.00,2026-07-10,2026-08-09,\nPA-5101,,4,5.00,2026-07-10,,\nVA-5102,deposit,,-5,2026-07-10,,",
            ["Line 6: It repeats line 3", "Line 7: An unpaid invoice needs a due date", "Line 8: The amount must be"],
        ),
    ],
)
def test_a_sheet_with_wrong_lines_is_refused_whole(accounts, rows, reasons):
    page = send(SHEET + rows)
    for reason in reasons:
        assertContains(page, reason)
    assert not OpeningBalance.objects.exists()


def test_a_changed_amount_is_not_taken_for_a_new_invoice(accounts):
    confirm(send(SHEET))
    assertContains(send(SHEET.replace(",500,", ",550,")), "Line 3: Unpaid invoice 88002 is already on PA-5101")


def test_only_what_was_previewed_is_loaded(accounts):
    preview = send(SHEET)
    assertContains(confirm(preview, rows="altered"), "Choose a file.")
    assertContains(confirm(preview, text=SHEET.replace(",500,", ",550,")), "$1,550.00")
    assert not OpeningBalance.objects.exists()
