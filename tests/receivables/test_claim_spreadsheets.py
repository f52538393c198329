from datetime import UTC, datetime

import pytest
from django.core.files.base import ContentFile

from disputes.models import Dispute
from disputes.spreadsheet import MOST_BYTES, MOST_ROWS, blank_download, file_claims
from tests.support.books import refused
from tests.support.telco import day

HEADER = "Claim No.,BAN,Bill Date,Line,Amount Disputed,Amount Withheld,Reason"


@pytest.fixture
def send(telco):
    account = telco.account()
    telco.service(account, "100.00")
    telco.service(account, "400.00")
    telco.bill()

    def send_rows(*rows, header=HEADER, now=datetime(2026, 9, 20, 16, tzinfo=UTC), **more):
        upload = ContentFile("\n".join([header, *rows]).encode(), "claims.csv")
        return file_claims(carrier=account.carrier, upload=upload, now=now, **more)

    return send_rows


def claimed(dispute):
    return {claim.line.number: claim.cents for claim in dispute.lines.all()}


def test_rows_of_one_claim_make_one_dispute_and_a_lump_sum_goes_to_the_largest_line_first(send):
    rows = (
        "A,PA-5101,9/5/2026,1,10,10,Wrong rate",
        "B,pa-5101,2026-09-05,,$420.00,,Circuit was down",
        "A,PA-5101,9/5/2026,2,20,5,wrong_rate",
    )
    assert send(*rows).filed == 3
    a, b = Dispute.objects.order_by("claim_number")
    assert (claimed(a), a.withheld_cents, a.reason) == ({1: 1000, 2: 2000}, 1500, "wrong_rate")
    assert (claimed(b), b.reason, b.explanation) == ({1: 4000, 2: 38_000}, "other", "Circuit was down")
    again = send(*rows)
    assert (again.filed, again.rows[1]["reason"]) == (0, f"Claim B is already on this bill, as dispute {b.pk}.")


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([",PA-5101,9/5/2026,1,10,,x"], "Give your claim number"),
        (["A,PA-5101,,1,10,,x"], "Give the invoice number, or both"),
        (["A,PA-5101,9/6/2026,1,10,,x"], "You have no invoice on account PA-5101 dated September 6, 2026"),
        (["A,PA-5101,9/5/2026,3,10,,x"], "There is no line 3"),
        (["A,PA-5101,9/5/2026,1,100.01,,x"], "At most $100.00 can be disputed on line 1"),
        (["A,PA-5101,9/5/2026,,500.01,,x"], "At most $500.00 can be disputed on this bill"),
        (["A,PA-5101,9/5/2026,1,-5,,x"], "must be more than $0.00"),
        (["A,PA-5101,9/5/2026,1,5,,"], "Give the reason"),
        ([f"{'A' * 41},PA-5101,9/5/2026,1,5,,x"], "at most 40 characters"),
        (["A,PA-5101,9/5/2026,1,5,,x", "A,PA-5101,9/5/2026,2,five,,x"], "Row 3: 'five' is not an amount"),
        (["A,PA-5101,9/5/2026,1,5,,x", "A,PA-5101,9/5/2026,1,5,,x"], "each name a different line"),
        (["A,PA-5101,9/5/2026,1,5,,x", "A,PA-5101,soon,2,5,,x"], "Row 3 of the same claim was refused"),
    ],
)
def test_a_wrong_claim_is_refused_whole_and_the_next_is_filed(send, rows, reason):
    upload = send(*rows, "GOOD,PA-5101,9/5/2026,2,1,,x")
    assert reason in upload.rows[0]["reason"]
    assert (upload.refused, [each.claim_number for each in Dispute.objects.all()]) == (len(rows), ["GOOD"])


def test_the_deadline_is_judged_by_the_day_that_the_file_came(send):
    row, now = "A,PA-5101,9/5/2026,1,5,,x", datetime(2026, 12, 10, 5, tzinfo=UTC)
    assert "last day to dispute" in send(row, now=now).rows[0]["reason"]
    assert send(row, now=now, received=day("2026-12-09"), by_staff=True).filed == 1


def test_the_blank_sheet_is_understood(send):
    header = b"".join(blank_download().streaming_content).decode().strip()
    upload = send("A,,,ETC-000001,1,5,,other,Too much", header=header)
    assert (upload.filed, upload.ignored_columns) == (1, ())


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([], "a header but no rows"),
        (["A,,,,1,,x"] * (MOST_ROWS + 1), "more than 1,000 rows"),
        ([" " * MOST_BYTES], "limit of 5 MB"),
    ],
    ids=["empty", "long", "large"],
)
def test_a_file_beyond_the_limits_is_refused(send, rows, reason):
    with refused(reason):
        send(*rows)


def test_one_stray_windows_byte_garbles_no_other_text(telco):
    carrier = telco.monthly_bill().account.carrier
    content = "claim,invoice,amount,reason\nA,ETC-000001,1,Café ".encode() + "§ 5".encode("cp1252")
    file_claims(carrier=carrier, upload=ContentFile(content, "claims.csv"), now=datetime(2026, 9, 20, tzinfo=UTC))
    assert Dispute.objects.get().explanation == "Café § 5"
