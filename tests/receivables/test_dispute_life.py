from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from billing.ledger.selectors import open_balances
from disputes import timeline
from disputes.escalations import record_appeal, request_review
from disputes.next_steps import open_steps
from disputes.services import decide_dispute, reject_as_overdue, withdraw_dispute
from disputes.settlements import accept_settlement, decline_settlement, offer_settlement
from tests.support.books import mail_to, refused
from tests.support.telco import day
from tests.support.threads import at_once

TODAY = day("2026-09-25")


def open_and_held(dispute):
    [bill] = open_balances(dispute.account)
    return bill.cents, bill.disputed_cents


def offer(dispute, amount):
    return offer_settlement(dispute=dispute, amounts={1: Decimal(amount)}, text="", today=TODAY)


def test_a_withdrawal_frees_the_money_the_line_and_the_claim_number(telco):
    invoice = telco.monthly_bill()
    dispute = telco.dispute(invoice, "1000.00", claim_number="C-1", withheld=Decimal(400))
    with refused("Claim c-1 is already on this bill"):
        telco.dispute(invoice, "1.00", claim_number="c-1")
    assert withdraw_dispute(dispute=dispute, today=TODAY).status == "withdrawn"
    assert open_and_held(dispute) == (100_000, 0)
    with refused("already withdrawn"):
        telco.decide(dispute, "1.00")
    with refused("cannot exceed the $5.00 disputed"):
        telco.dispute(invoice, "5.00", withheld=Decimal(6))
    assert telco.dispute(invoice, "1000.00", claim_number="C-1").undecided


def test_a_letter_is_judged_by_the_day_that_it_came(telco):
    invoice = telco.monthly_bill()
    with refused("The last day to dispute this bill was December 9, 2026."):
        telco.dispute(invoice, "1.00", "2026-12-15", received=day("2026-12-10"), by_staff=True)
    dispute = telco.dispute(invoice, "1.00", "2026-12-15", received=day("2026-12-09"), by_staff=True)
    assert dispute.events.get().summary.endswith("letter, received December 9, 2026.")


@pytest.mark.parametrize(("number", "closes"), [("PA-5101", True), ("CT-5101", False)])
def test_an_accepted_offer_is_credited_and_closes_the_bill_where_the_tariff_says(telco, number, closes):
    invoice = telco.monthly_bill(number)
    dispute = offer(telco.dispute(invoice, "300.00"), 100)
    assert open_and_held(dispute) == (100_000, 30_000)
    decline_settlement(dispute=dispute, today=TODAY)
    with refused("no settlement to accept"):
        accept_settlement(dispute=dispute, amount=Decimal(100), today=TODAY)
    offer(dispute, 150)
    with refused("The settlement on offer is $150.00"):
        accept_settlement(dispute=dispute, amount=Decimal(100), today=TODAY)
    dispute = accept_settlement(dispute=dispute, amount=Decimal(150), today=TODAY)
    assert (dispute.status, open_and_held(dispute), open_steps(dispute, TODAY)) == ("settled", (85_000, 0), {})
    if closes:
        with refused("closed this bill to further claims"):
            telco.dispute(invoice, "1.00", TODAY)
    else:
        assert telco.dispute(invoice, "1.00", TODAY).undecided


def test_accepting_a_partial_decision_credits_nothing_more(telco):
    dispute = telco.decide(telco.dispute(telco.monthly_bill(), "300.00"), "120.00")
    dispute = accept_settlement(dispute=dispute, amount=Decimal(120), today=TODAY)
    assert (dispute.closes_bill, open_and_held(dispute)) == (True, (88_000, 0))


def test_an_acceptance_and_a_decision_at_once_credit_the_bill_once(committed_telco):
    dispute = offer(committed_telco.dispute(committed_telco.monthly_bill(), "300.00"), 100)
    at_once(
        lambda: accept_settlement(dispute=dispute, amount=Decimal(100), today=TODAY),
        lambda: committed_telco.decide(dispute, "100.00", TODAY),
    )
    assert open_and_held(dispute) == (90_000, 0)


@pytest.mark.parametrize(
    ("number", "today", "steps"),
    [
        ("PA-5101", "2026-09-25", ["appeal"]),
        ("VA-5101", "2026-12-09", ["review"]),
        ("VA-5101", "2026-12-10", ["appeal"]),
        ("CT-5101", "2026-09-25", []),
    ],
)
def test_what_follows_a_denial_is_the_tariffs(telco, number, today, steps):
    dispute = telco.decide(telco.dispute(telco.monthly_bill(number), "300.00"), "0")
    assert list(open_steps(dispute, day(today))) == steps


def test_virginia_goes_from_decision_through_review_to_the_commission(telco):
    dispute = telco.decide(telco.dispute(telco.monthly_bill("VA-5101"), "300.00"), "50.00")
    assert "in-depth review until December 9, 2026" in mail_to()[-1].body
    with refused("Ask for the in-depth review first"):
        record_appeal(dispute=dispute, text="Docket 1", today=TODAY)
    request_review(dispute=dispute, text="See our study.", today=TODAY)
    assert open_and_held(dispute) == (95_000, 25_000)
    with refused("decided since this page was opened"):
        decide_dispute(dispute=dispute, upheld={1: Decimal(50)}, decision="Again.", seen_as="open", today=TODAY)
    with refused("At most $250.00 can be upheld"):
        telco.decide(dispute, "250.01", TODAY)
    telco.decide(dispute, "70.00", TODAY)
    assert "Virginia State Corporation Commission. Division of Communications" in mail_to()[-1].body
    with refused("already had its review"):
        request_review(dispute=dispute, text="Again.", today=TODAY)
    record_appeal(dispute=dispute, text="Docket 1", today=TODAY)
    dispute = telco.decide(dispute, "180.00", TODAY)
    assert (dispute.status, open_and_held(dispute)) == ("upheld", (70_000, 0))
    steps = ["filed", "decided", "review_requested", "decided", "appealed", "decided"]
    assert [event.kind for event in dispute.events.all()] == steps
    assert (len(mail_to()), len(mail_to("office@example.com"))) == (1 + len(steps), 3)


def test_a_withdrawn_appeal_leaves_the_decision_and_a_reclaimed_amount_cannot_be_appealed(telco):
    invoice = telco.monthly_bill()
    first = telco.decide(telco.dispute(invoice, "1000.00"), "100.00")
    second = telco.dispute(invoice, "1.00", TODAY)
    with refused("claimed in another dispute"):
        record_appeal(dispute=first, text="Docket 1", today=TODAY)
    withdraw_dispute(dispute=second, today=TODAY)
    record_appeal(dispute=first, text="Docket 1", today=TODAY)
    assert withdraw_dispute(dispute=first, today=TODAY).status == "partly_upheld"
    assert open_and_held(first) == (90_000, 0)


def test_connecticut_marks_a_claim_on_an_overdue_bill_and_staff_may_reject_it(telco):
    connecticut, pennsylvania = telco.monthly_bill("CT-5101"), telco.monthly_bill()
    for in_good_standing in (
        telco.dispute(connecticut, "1.00", "2026-10-05"),
        telco.dispute(pennsylvania, "1.00", "2026-10-06"),
    ):
        with refused("decide it on its merits"):
            reject_as_overdue(dispute=in_good_standing, today=day("2026-10-07"))
    assert (
        reject_as_overdue(dispute=telco.dispute(connecticut, "1.00", "2026-10-06"), today=day("2026-10-07")).status
        == "denied"
    )


def test_a_carriers_message_waits_for_staff_and_a_staff_note_goes_to_nobody(telco):
    dispute = telco.dispute(telco.monthly_bill(), "1.00")
    sent = len(mail_to())
    assert timeline.post_message(dispute=dispute, text="Any news?", today=TODAY).dispute.awaiting_reply
    note = timeline.post_message(dispute=dispute, text="They are right.", by_staff=True, staff_only=True, today=TODAY)
    assert (note.dispute.awaiting_reply, len(mail_to())) == (True, sent)
    assert not timeline.post_message(dispute=dispute, text="Soon.", by_staff=True, today=TODAY).dispute.awaiting_reply
    assert ("Soon." in mail_to()[-1].body, "Any news?" in mail_to("office@example.com")[-1].body) == (True, True)


@pytest.mark.parametrize(
    ("sizes", "reason"),
    [
        ([1, timeline.MOST_ATTACHMENT_BYTES + 1], "larger than the limit of 20 MB"),
        ([1, 0], "is empty"),
        ([1] * 11, "at most 10 files"),
    ],
)
def test_an_unfit_attachment_refuses_the_whole_step_and_stores_no_file(telco, settings, sizes, reason):
    dispute = telco.dispute(telco.monthly_bill(), "1.00")
    files = [ContentFile(b"x" * size, "study.pdf") for size in sizes]
    with refused(reason):
        decide_dispute(dispute=dispute, upheld={1: Decimal(1)}, decision="Yes.", attachments=files, today=TODAY)
    assert list(settings.MEDIA_ROOT.glob("attachments/*")) == []
