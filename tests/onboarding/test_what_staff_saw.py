"""What staff approve includes what opening balances put on a bill."""

import pytest

from billing.invoices.approval import BillChangedError, approve_bill, draft_of
from billing.workbench.services import preview_publishing
from tests.onboarding.old_system import bring, reverse
from tests.support.filings import NOW, upload
from tests.support.telco import day


def test_a_bill_that_brings_forward_another_invoice_of_the_same_amount_is_shown_again(telco):
    account, today = telco.account(), day("2026-09-05")
    wrong = bring(account, "1000.00")
    seen = draft_of(account, today)
    reverse(wrong)
    bring(account, "1000.00", "88011", on="2026-08-25")
    with pytest.raises(BillChangedError):
        approve_bill(account=account, month=seen.month, seen=seen.fingerprint, now=today, by="clerk")
    again = draft_of(account, today)
    approval = approve_bill(account=account, month=seen.month, seen=again.fingerprint, now=today, by="clerk")
    assert [each.number for each in approval.invoice.brought_forward] == ["88011"]


def test_a_filing_shows_what_it_does_to_late_charges_on_old_invoices(telco):
    bring(telco.account("VA-5101"), "1000.00", through="2026-07-10")
    filing = upload("revises: granite-va\nfrom: 2026-06-01\nlate_charge: {percent: 1}\n")
    assert preview_publishing(filing=filing, now=NOW).on_next_bills == [("VA-5101: late charges", 1000 - 1500)]
