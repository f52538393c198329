import pytest
from django.core.files.base import ContentFile

from billing.subscribers.names import answer_names, read_answers, request_names
from billing.subscribers.presubscription import load_line_counts, load_pic_changes
from tests.support.books import mail_to, refused
from tests.support.telco import amounts, day


def sheet(*rows):
    return ContentFile("\n".join(rows).encode(), "file.csv")


def load_counts(*rows, on="2026-12-01"):
    return load_line_counts(upload=sheet("BAN,Month,Lines", *rows), now=day(on))


def test_counts_stand_until_the_next_and_a_correction_bills_the_difference(telco):
    account = telco.account()
    telco.service(account, None, element="picc", quantity=7)
    assert load_counts("PA-5101,2026-09,100", "pa-5101,11/2026,100", on="2026-10-01") == (2, 2)
    telco.bill_until(account, "2026-12-05")
    assert load_counts("PA-5101,2026-09,100") == (1, 0)
    load_counts('PA-5101,October 2026,"1,000"')
    telco.bill("2027-01-05")
    assert sum(sum(amounts(each, "recurring")) for each in account.invoices.all()) == 431 * (
        100 + 1000 + 100 + 100 + 100
    )


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("PA-9,2026-09,5", "Line 3: There is no account PA-9"),
        ("CT-5101,2026-09,5", "no monthly charge picc"),
        ("PA-5101,2026-09,6", "another row for September"),
        ("PA-5101,2026-07,5", "takes counts from August 2026"),
        ("PA-5101,2026-10,5.5", "not a whole number"),
        ("PA-5101,autumn,5", "not a month"),
    ],
)
def test_one_wrong_count_refuses_the_file(telco, row, reason):
    telco.account(), telco.account("CT-5101")
    with refused(reason):
        load_counts("PA-5101,2026-09,5", row)


def test_only_a_pic_change_that_the_carrier_pays_for_is_charged_and_only_once(telco):
    account = telco.account()
    rows = ("215-555-0101,yes,no", "(215) 555-0102,Y,", "2155550103,no,no", "12155550104,yes,yes", "2155550101,yes,no")
    upload = sheet(
        "ban,date,telephone number,carrier pays,first selection", *(f"PA-5101,8/20/2026,{row}" for row in rows)
    )
    assert [len(load_pic_changes(upload=upload, now=day("2026-09-01"))[1]) for _ in range(2)] == [4, 0]
    assert amounts(telco.bill_until(account, "2026-09-05"), "one_time") == [1000]


@pytest.mark.parametrize(("mechanized", "due"), [(True, "2026-11-17"), (False, "2026-11-24")])
def test_a_billing_name_request_is_due_in_business_days(telco, mechanized, due):
    asked = {"numbers": ["804-555-0101"], "recipient": "Billing", "mechanized": mechanized, "today": day("2026-11-09")}
    assert request_names(account=telco.account("VA-5101"), **asked).due == day(due)
    other = telco.account()
    with refused("offers no billing name"):
        request_names(account=other, **asked)


def test_an_answer_covers_only_what_was_asked_and_is_never_mailed(telco):
    account, today = telco.account("VA-5101"), day("2026-09-10")
    asked = request_names(
        account=account, numbers=["8045550101", "804 555 0102", "18045550101"], recipient="Billing", today=today
    )
    with refused("did not ask for 8045550199"):
        answer_names(
            request=asked, answers=read_answers(sheet("number,name,address", "8045550199,Example Shop,")), today=today
        )
    answers = read_answers(sheet("number,name,address", "8045550101,Example Shop,1 Sample Street"))
    assert [row["name"] for row in answer_names(request=asked, answers=answers, today=today).results] == [
        "Example Shop",
        "",
    ]
    assert [(each.element, each.quantity) for each in account.pending_charges.all()] == [
        ("bna_establishment", 1),
        ("bna_request", 2),
    ]
    assert not any("Example Shop" in mail.body for mail in mail_to())
