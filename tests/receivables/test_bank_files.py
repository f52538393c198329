import os
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest
import xlsxwriter
from django.core.management import CommandError, call_command

from billing.accounts.models import Company
from billing.banking.bai2 import read_bai2
from billing.banking.services import dismiss_row, import_bank_file, post_row
from billing.deposits.services import take_deposit
from billing.ledger.models import Payment
from billing.ledger.selectors import cents_by_bill
from billing.ledger.services import return_payment, reverse_payment
from tests.support.books import refused
from tests.support.telco import day
from tests.support.threads import at_once

TODAY = day("2026-10-20")
HEADER = "date,amount,reference,memo"
BAI2 = """01,BANK,TELCO,261016,0600,1,,,2/
02,TELCO,BANK,1,261015,,USD,2/
03,5550100,USD,010,5000,,/
16,165,100000,V,261016,,TR1,,NORTHWIND, ACCESS
88,INV ETC000001
16,175,2500,S,2500,0,0,TR2,4471,PA-5101/
16,475,700,Z,TR3,,CHECK PAID/
16,555,900,,TR4,,ETC-000001/
16,908,100,D,2,0,50,1,50,TR5,,PA-5101/
49,109200,8/
03,5550101,CAD/ 16,195,300,,TR6,,PA-5101/ 49,999,3/
98,0,2,13/
99,0,1,15/
"""


@pytest.fixture
def invoice(telco):
    return telco.monthly_bill()


@pytest.fixture
def bring_in(telco, invoice, tmp_path):
    def import_text(*lines, header=HEADER):
        path = tmp_path / "bank.txt"
        path.write_text("\n".join(filter(None, [header, *lines])))
        return list(import_bank_file(company=telco.company, path=path, today=TODAY).rows.all())

    return import_text


def test_a_bai2_file_posts_its_credits_and_accounts_for_every_other_record(invoice, bring_in):
    rows = bring_in(BAI2, header="")
    assert [(row.line, row.cents, row.status) for row in rows] == [
        (4, 100_000, "posted"), (6, 2500, "posted"), (7, -700, "debit"), (8, -900, "waiting"), (9, 100, "waiting"),
        (11, 300, "waiting"),
    ]  # fmt: skip
    assert ["returned item" in rows[3].reason, "code 908" in rows[4].reason, "in CAD" in rows[5].reason] == [True] * 3
    assert rows[0].file.warnings == "Line 11: the control total is 999, but its records add up to 300."
    paid = Payment.objects.order_by("pk").values_list("received", "method", "reference", "named_bill")
    assert list(paid) == [
        (date(2026, 10, 15), "ach", "TR1", invoice.open_item_id),
        (date(2026, 10, 15), "check", "TR2", None),
    ]
    assert {row.status for row in bring_in(BAI2, header="")} == {"duplicate"}


def test_a_bai2_file_that_is_cut_short_or_a_test_posts_nothing(bring_in):
    with refused("may be cut short"):
        bring_in(BAI2.partition("98,")[0], header="")
    assert bring_in(BAI2.replace("BANK,1,", "BANK,4,"), header="")[0].reason == "The bank marks its group as a test."
    assert not Payment.objects.exists()


@pytest.mark.skipif(not os.environ.get("BAI2_SAMPLES"), reason="set BAI2_SAMPLES to a folder of real files")
def test_every_transaction_of_real_bai2_files_is_read():
    paths = list(Path(os.environ["BAI2_SAMPLES"]).glob("*.bai2"))
    assert paths
    for path in paths:
        transactions = read_bai2(path, credit_codes=range(100, 400)).transactions
        assert len(transactions) == sum(line.startswith("16,") for line in path.read_text().splitlines())
        assert all(each.cents is not None and each.received for each in transactions)


@pytest.mark.parametrize(
    ("memo", "reason"),
    [
        ("inv etc 000001", ""),
        ("BAN pa5101", ""),
        ("PA-51012", "names no invoice or account"),
        ("ETC-000099 PA-5101", "There is no invoice ETC-000099"),
        ("ETC-000001 VA-5101", "several accounts: PA-5101, VA-5101"),
        ("RETURN OF ETC-000001", "looks like a returned item"),
    ],
)
def test_a_row_is_posted_only_when_it_names_one_account(telco, bring_in, memo, reason):
    telco.account("VA-5101")
    [row] = bring_in(f"2026-10-01,10.00,A1,{memo}")
    assert (row.status, reason in row.reason) == ("waiting" if reason else "posted", True)


def test_a_payment_for_two_invoices_skips_the_older_one_that_it_does_not_name(telco, invoice, bring_in):
    [october], [november] = telco.bill("2026-10-05"), telco.bill("2026-11-05")
    [row] = bring_in(f"2026-10-19,1500.00,A1,{november} {october}")
    assert cents_by_bill(row.payments.get()) == {october.open_item: 100_000, november.open_item: 50_000}


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Posting Date,Credit,Check No.,Invoice", '10/1/2026,"$1,000.50",7,ETC-000001'),
        ("date;amount;BAN", "2026-10-01 00:00:00;1.000,50;PA-5101"),
        ("date\tamount\tdebit\tdescription", "1-Oct-26\t1000.5\t\tPA-5101"),
    ],
)
def test_tables_as_banks_write_them(bring_in, header, line):
    payment = bring_in(line, header=header)[0].payments.get()
    assert (payment.received, payment.cents) == (date(2026, 10, 1), 100_050)


def test_a_workbook_with_real_dates_and_numbers(telco, invoice, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "bank.xlsx", {"default_date_format": "m/d/yy"}) as workbook:
        sheet = workbook.add_worksheet()
        for place, cells in enumerate(
            [["Lockbox"], HEADER.split(","), [date(2026, 10, 1), 0.1 + 0.2, 4471, "PA-5101"]]
        ):
            sheet.write_row(place, 0, cells)
    import_bank_file(company=telco.company, path=tmp_path / "bank.xlsx", today=TODAY)
    assert list(Payment.objects.values_list("received", "cents", "reference")) == [(date(2026, 10, 1), 30, "4471")]


@pytest.mark.parametrize(
    ("line", "status", "reason"),
    [
        ("2026-10-01,ten,A1,PA-5101", "waiting", "'ten' is not an amount"),
        ('2026-10-01,"10,5",A1,PA-5101', "waiting", "'10,5' is not an amount"),
        ("2026-10-01,10.005,A1,PA-5101", "waiting", "not a whole number of cents"),
        ("01.10.2026,10,A1,PA-5101", "waiting", "is not a date"),
        ("2026-10-21,10,A1,PA-5101", "waiting", "cannot be in the future"),
        ("2026-10-01,10,2.1E+14,PA-5101", "waiting", "rounded a long number"),
        ("0001-01-01,10,A1,PA-5101", "waiting", "opens on August 10"),
        ("2026-10-01,2,250.00,PA-5101", "waiting", "may be one amount, split at its comma"),
        ("2026-10-01,(10.00),A1,PA-5101", "debit", ""),
    ],
)
def test_a_doubtful_row_is_kept_with_its_reason_while_the_rest_are_posted(bring_in, line, status, reason):
    doubtful, good = bring_in(line, "2026-10-02,20,A2,PA-5101")
    assert (doubtful.status, reason in doubtful.reason, good.status) == (status, True, "posted")
    assert Payment.objects.get().cents == 2000


def test_one_day_first_date_refuses_the_file_because_the_others_would_be_misread(bring_in):
    with refused("Line 3 has the date 13/09/2026, with the day first"):
        bring_in("10/09/2026,1,A1,PA-5101", "13/09/2026,2,A2,PA-5101")


def test_overlapping_files_post_each_transaction_once(bring_in):
    first, second = "2026-10-01,10,A1,PA-5101", "2026-10-01,10,A2,PA-5101"
    assert [row.status for row in bring_in(first, second)] == ["posted", "posted"]
    assert [row.status for row in bring_in("2026-10-02,30,A3,PA-5101", second)] == ["posted", "duplicate"]


def test_what_may_be_the_same_money_waits_for_a_person_to_vouch_for_it(telco, invoice, bring_in):
    account = invoice.account
    telco.pay(account, "10.00", "2026-10-01", reference="4471")
    [row] = bring_in("2026-10-03,10,A1,PA-5101")
    assert row.reason == "It may be the same payment that is already on PA-5101, received October 1, 2026."
    with refused("may be the same payment"):
        post_row(row=row, account=account, today=TODAY)
    twice = bring_in(*["2026-10-05,20,A2,PA-5101"] * 2)
    assert [each.status for each in twice] == ["posted", "waiting"]
    post_row(row=twice[1], account=account, is_another=True, today=TODAY)
    dismiss_row(row=row, reason="Entered by hand")
    assert sorted(account.payments.values_list("cents", flat=True)) == [1000, 2000, 2000]


def test_a_transfer_is_split_among_accounts_and_never_beyond_its_amount(telco, invoice, bring_in):
    virginia = telco.account("VA-5101")
    elsewhere = telco.account("CT-5101", company=Company.objects.create(name="Other", invoice_prefix="O", pvu_b=0))
    [row] = bring_in("2026-10-01,100,A1,NORTHWIND")
    post_row(row=row, account=invoice.account, amount=Decimal(60), today=TODAY)
    with refused("Only $40.00 is left"):
        post_row(row=row, account=virginia, amount=Decimal(41), today=TODAY)
    with refused("does not bill CT-5101"):
        post_row(row=row, account=elsewhere, today=TODAY)
    assert post_row(row=row, account=virginia, today=TODAY).cents == 4000
    with refused("Nothing of this transaction is left"):
        post_row(row=row, account=virginia, today=TODAY)


def test_a_mistaken_posting_goes_back_to_the_queue_but_a_returned_one_does_not(bring_in):
    mistaken, bounced = bring_in("2026-10-01,10,A1,PA-5101", "2026-10-01,20,A2,PA-5101")
    reverse_payment(payment=mistaken.payments.get(), reason="Wrong account", today=TODAY)
    return_payment(payment=bounced.payments.get(), today=TODAY)
    assert [(row.status, row.unposted_cents) for row in mistaken.file.rows.all()] == [("waiting", 1000), ("posted", 0)]


def test_two_imports_of_one_file_at_once_post_it_once(committed_telco, tmp_path):
    committed_telco.monthly_bill()
    (tmp_path / "bank.bai").write_text(BAI2)
    at_once(*[lambda: import_bank_file(company=committed_telco.company, path=tmp_path / "bank.bai", today=TODAY)] * 2)
    assert Payment.objects.count() == 2


def test_the_command_reports_each_file_and_fails_for_one_that_is_refused(invoice, tmp_path, on):
    on(TODAY)
    (tmp_path / "bank.bai").write_text(BAI2)
    output = StringIO()
    with pytest.raises(CommandError, match="Not imported: missing"):
        call_command("import_payments", "missing", tmp_path / "bank.bai", stdout=output, stderr=output)
    assert "missing: The file cannot be opened" in output.getvalue()
    assert "6 read, 2 posted, 3 waiting, 1 debit" in output.getvalue()


def test_a_return_is_known_by_its_type_too(bring_in):
    [row] = bring_in("2026-10-01,1000.00,PA-5101,Returned Check", header="date,amount,account,type")
    assert "returned item" in row.reason


def test_money_that_was_split_or_taken_as_a_deposit_is_not_posted_again(telco, invoice, bring_in):
    telco.company.deposit_rates.create(state="PA", start=day("2026-01-01"), percent=1)
    take_deposit(account=invoice.account, amount=Decimal(500), today=day("2026-10-02"))
    [row] = bring_in("2026-10-01,100,W1,NORTHWIND")
    post_row(row=row, account=invoice.account, amount=Decimal(60), today=TODAY)
    post_row(row=row, account=telco.account("VA-5101"), today=TODAY)
    assert [each.reason for each in bring_in("2026-10-01,100,W1,WIRE PA-5101", "2026-10-03,500,W2,PA-5101")] == [
        "It may be the same money as line 2 of bank.txt.",
        "It may be the deposit that is already recorded on PA-5101.",
    ]
