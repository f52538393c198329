import csv
import io
import zipfile
from decimal import Decimal

import pytest

from billing.common import uploads
from billing.common.refusals import RefusedError
from billing.contracts.services import agree_rate
from billing.rerating.services import rerate
from disputes.from_checks import dispute_findings
from disputes.models import Attachment, Dispute
from tests.support.checks import checked, row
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
