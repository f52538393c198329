import csv
import io
import zipfile
from decimal import Decimal

import pytest
from django.urls import reverse

from billing.common import uploads
from billing.common.refusals import RefusedError
from billing.contracts.services import agree_rate
from billing.crosscheck.models import CheckedLine
from billing.crosscheck.offsets import net_cents_by_line
from billing.rerating.services import rerate
from disputes.from_checks import dispute_findings
from disputes.models import Attachment, Dispute
from tests.support.checks import IN_NY, NEAR, THEIR_HEADER, checked, row
from tests.support.telco import call, day

TODAY = day("2026-09-10")


def attached_rows(attachment):
    content = attachment.file.read()
    if attachment.name.endswith(".zip"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        content = archive.read(archive.namelist()[0])
    return list(csv.DictReader(io.StringIO(content.decode())))


def test_the_findings_become_one_dispute_with_their_evidence(telco):
    check = checked(telco.billed_account(), row(seconds=30000))

    dispute = dispute_findings(check=check, today=TODAY, claim_number="C-7", withheld=Decimal(5))

    assert (dispute.cents, dispute.withheld_cents, dispute.claim_number) == (863, 500, "C-7")
    assert check.sha256 in dispute.explanation
    [line], [finding] = map(attached_rows, Attachment.objects.all())
    assert (line["billed"], line["by_their_records"], line["overbilled"]) == ("17.25", "8.62", "8.63")
    assert (finding["kind"], finding["our_seconds"], finding["their_seconds"]) == ("different_length", "60000", "30000")
    with pytest.raises(RefusedError, match="already filed"):
        dispute_findings(check=type(check).objects.get(), today=TODAY)


def test_what_is_already_claimed_is_not_claimed_again(telco):
    invoice = telco.billed_account()
    first, second = (checked(invoice, row(seconds=30000)) for _ in range(2))
    telco.dispute(invoice, "3.00")

    assert dispute_findings(check=first, today=TODAY).cents == 563
    with pytest.raises(RefusedError, match="already claim"):
        dispute_findings(check=second, today=TODAY)


def test_refusals_file_nothing(telco):
    invoice = telco.billed_account()
    short, agreeing, doubtful = (checked(invoice, each) for each in (row(seconds=30000), row(), row(calling="1")))

    for check, options, reason in (
        (short, {"today": day("2036-01-01")}, "last day to dispute"),
        (short, {"lines": [2]}, "nothing to claim on line 2"),
        (short, {"lines": []}, "at least one line"),
        (short, {"withheld": Decimal(9)}, "cannot exceed"),
        (agreeing, {}, "No line is overbilled"),
        (doubtful, {}, "has warnings"),
    ):
        with pytest.raises(RefusedError, match=reason):
            dispute_findings(check=check, **({"today": TODAY} | options))
    assert not Dispute.objects.exists()
    assert (
        "Warning: No call in the file"
        in dispute_findings(check=doubtful, today=TODAY, despite_warnings=True).explanation
    )


def test_a_check_from_before_a_true_up_must_be_run_again(telco):
    invoice = telco.billed_account()
    check, period = checked(invoice, row(seconds=30000)), {"first_day": day("2026-08-01"), "last_day": TODAY}
    agree_rate(account=invoice.account, element="originating_access", rate=Decimal("0.01"), reference="C-1", **period)
    rerate(invoices=[invoice], reason="The contract was entered late.", today=TODAY)

    with pytest.raises(RefusedError, match="trued up since"):
        dispute_findings(check=check, today=TODAY)


@pytest.mark.parametrize(("most_files", "whole"), [(10, True), (2, False)])
def test_large_evidence_is_packed_and_split_and_says_what_does_not_fit(telco, monkeypatch, most_files, whole):
    telco.account()
    telco.import_calls(*(call(start_time=f"2026-08-03T{n // 60:02}:{n % 60:02}:00") for n in range(600)))
    check = checked(telco.bill()[0], row())
    monkeypatch.setattr(uploads, "MOST_ATTACHMENT_BYTES", 2500)
    monkeypatch.setattr(uploads, "MOST_FILES_AT_ONCE", most_files)

    dispute = dispute_findings(check=check, today=TODAY)

    calls = [each["our_record_id"] for part in Attachment.objects.all()[1:] for each in attached_rows(part)]
    assert len(calls) == len(set(calls))
    assert (len(calls) == 599) == whole
    assert (f"the first {len(calls)} of 599 findings" in dispute.explanation) != whole


def test_minutes_that_move_to_another_line_are_claimed_net(telco, on):
    account = telco.account()
    account.taxes.create(name="Gross receipts", percent=Decimal(5))
    telco.import_calls(call())
    check = checked(telco.bill()[0], f"{row()},interstate", header=f"{THEIR_HEADER},Jurisdiction")
    on(TODAY)
    page = telco.client(account.carrier).get(reverse("bill-check", args=[check.pk])).text

    dispute = dispute_findings(check=check, today=TODAY)

    # $17.25 less $2.10 at the interstate rate, and 5% of each: $0.86 less $0.11.
    assert [each.cents for each in dispute.lines.all()] == [1515, 75]
    assert dispute.cents == check.net_cents
    assert "$15.90 too high" in dispute.explanation
    assert "$15.15" in page


def test_a_bill_that_is_too_low_in_all_is_not_disputed(telco):
    telco.account()
    telco.import_calls(call(called_number=IN_NY))
    moved = row("2026-08-03 09:15:00", 60000, IN_NY, NEAR, "intrastate")
    check = checked(telco.bill()[0], moved, header=f"{THEIR_HEADER},Jurisdiction")

    assert (check.overbilled_cents, check.underbilled_cents) == (210, 1725)
    with pytest.raises(RefusedError, match="nothing is owed back"):
        dispute_findings(check=check, today=TODAY)


def test_an_underbilled_line_offsets_its_own_calls_first_and_no_cent_is_lost():
    differences = [("A", 1000), ("A", -300), ("B", 100), ("B", 200), ("C", 50), ("C", -151)]
    lines = [
        CheckedLine(pk=pk, about=f"Interstate · {calls}", billed_cents=cents, their_cents=0)
        for pk, (calls, cents) in enumerate(differences)
    ]

    assert net_cents_by_line(lines[:4]) == {0: 700, 2: 100, 3: 200}
    assert net_cents_by_line(lines) == {0: 629, 2: 90, 3: 180, 4: 0}
