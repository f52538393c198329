import pytest

from billing.common.refusals import RefusedError
from billing.ledger.models import Hold
from billing.ledger.selectors import balance
from disputes.models import Dispute
from tests.support.threads import at_once


@pytest.mark.parametrize(
    ("number", "last_day", "too_late"),
    [("PA-5101", "2026-12-09", "2026-12-10"), ("CT-5101", "2026-11-04", "2026-11-05")],
)
def test_the_last_day_is_included_and_the_next_is_refused(telco, number, last_day, too_late):
    invoice = telco.billed_account(number)
    line = invoice.lines.order_by("cents").last().number
    assert telco.dispute(invoice, "0.01", last_day, line).status == "open"
    with pytest.raises(RefusedError, match="The last day to dispute this bill was"):
        telco.dispute(invoice, "0.01", too_late, line)


def test_open_and_upheld_claims_never_exceed_the_line_but_a_denied_part_is_free_again(telco):
    invoice = telco.billed_account()
    first = telco.dispute(invoice, "10.00")
    with pytest.raises(RefusedError, match=r"At most \$7.25 can be disputed on line 1"):
        telco.dispute(invoice, "7.26")
    telco.decide(first, "4.00")
    with pytest.raises(RefusedError, match=r"At most \$13.25"):
        telco.dispute(invoice, "13.26", "2026-09-21")
    assert telco.dispute(invoice, "13.25", "2026-09-21").cents == 1325


def test_claims_at_the_same_time_cannot_both_take_the_line(committed_telco):
    invoice = committed_telco.billed_account()
    results = at_once(*[lambda: committed_telco.dispute(invoice, "17.25")] * 2)
    assert sorted(type(result).__name__ for result in results) == ["Dispute", "RefusedError"]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"line": 9}, "no line 9"),
        ({"amount": "0"}, "more than"),
        ({"explanation": " "}, "Say why"),
        ({"reason": "x"}, "Reason"),
    ],
)
def test_a_refused_claim_leaves_no_hold(telco, changes, reason):
    invoice = telco.billed_account()
    with pytest.raises(RefusedError, match=reason):
        telco.dispute(invoice, **({"amount": "1.00"} | changes))
    assert (Dispute.objects.count(), Hold.objects.count()) == (0, 0)


@pytest.mark.parametrize(("upheld", "status"), [("0", "denied"), ("4.00", "partly_upheld"), ("10.00", "upheld")])
def test_an_upheld_amount_is_an_adjustment_on_the_next_bill_and_not_a_charge(telco, upheld, status):
    invoice = telco.billed_account()
    dispute = telco.decide(telco.dispute(invoice, "10.00"), upheld)
    [next_bill] = telco.bill("2026-10-05")
    assert (dispute.status, next_bill.current_charges_cents) == (status, 0)
    assert next_bill.adjustments_cents == -dispute.upheld_cents == next_bill.balance_due_cents - 1725


def test_a_dispute_is_decided_once_and_within_the_claim(telco):
    dispute = telco.dispute(telco.billed_account(), "10.00")
    with pytest.raises(RefusedError, match=r"At most \$10.00 can be upheld"):
        telco.decide(dispute, "10.01")
    telco.decide(dispute, "10.00")
    with pytest.raises(RefusedError, match="already upheld"):
        telco.decide(dispute, "10.00")
    assert balance(dispute.invoice.account) == 725
