"""A state machine: bills, payments, returns, disputes and decisions in any order, beside a plain sum of its own."""

from collections import Counter
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from billing.charges.services import adjust_next_bill, stop_service
from billing.common.refusals import RefusedError
from billing.invoices.corrections import waive_late_charge
from billing.invoices.models import InvoiceLine
from billing.invoices.schedule import next_bill_day
from billing.ledger.selectors import balance, open_balances, refundable_cents
from billing.ledger.services import reapply_payment, refund_credit, return_payment
from billing.reports.period import Period
from billing.reports.receivables import aged_receivables
from disputes.escalations import record_appeal, request_review
from disputes.selectors import unclaimed_cents
from disputes.services import withdraw_dispute
from portal.verification.services import find_faults
from tariffs.rules.money import as_dollars
from tests.support.telco import day

PICK = st.integers(0, 7)
PERCENT = st.sampled_from([50, 100, 7, 0])


def pick(rows, place):
    rows = list(rows)
    return rows[place % len(rows)]


class Books(RuleBasedStateMachine):
    def __init__(self, telco, done):
        super().__init__()
        self.telco, self.done, self.savepoint = telco, done, transaction.savepoint()
        self.today, self.owed, self.payments, self.disputes = day("2026-09-05"), 0, [], []

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @initialize(number=st.sampled_from(["PA-5101", "VA-5101", "CT-5101"]), paid=st.booleans())
    def open_an_account(self, number, paid):
        self.account = self.telco.account(number)
        self.account.taxes.create(name="City tax", percent=Decimal("1.25"), local=True)
        self.service = self.telco.service(self.account, "987.65")
        self.bill(0)
        self.pay(100_000 if paid else 40_000, None, 0)
        self.dispute(0, 0, 50)

    @rule(days_on=st.integers(0, 20))
    def bill(self, days_on):
        self.today = max(self.today, next_bill_day(self.account))
        for invoice in self.telco.bill(self.today):
            self.owed += sum(line.cents for line in invoice.lines.all())
            assert invoice.balance_due_cents == self.owed
            self.done.update(InvoiceLine.objects.filter(invoice=invoice).values_list("kind", flat=True))
        assert all(bill.cents > 0 for bill in open_balances(self.account))
        self.today += timedelta(days=days_on)

    @rule(cents=st.sampled_from([1, 33_333, 100_000, 250_000]), named=st.none() | PICK, days_back=st.integers(0, 25))
    def pay(self, cents, named, days_back):
        invoice = None if named is None else pick(self.account.invoices.all(), named)
        received = self.today - timedelta(days=days_back)
        self.payments.append(self.telco.pay(self.account, as_dollars(cents), self.today, invoice, received=received))
        self.owed -= cents

    @precondition(lambda self: self.payments)
    @rule(place=PICK)
    def bounce(self, place):
        payment = self.payments.pop(place % len(self.payments))
        self.owed += payment.cents - return_payment(payment=payment, today=self.today).refunded_cents
        self.done["return"] += 1

    @precondition(lambda self: self.payments)
    @rule(place=PICK, bill=PICK, cents=st.sampled_from([0, 1, 33_333]))
    def reapply(self, place, bill, cents):
        amounts = {pick(self.account.open_items.all(), bill): as_dollars(cents)}
        with suppress(RefusedError):
            reapply_payment(payment=pick(self.payments, place), amounts=amounts, reason="Asked.", today=self.today)
            self.done["reapply"] += 1

    @rule(bill=PICK, place=PICK, percent=PERCENT)
    def dispute(self, bill, place, percent):
        invoice = pick(self.account.invoices.all(), bill)
        if lines := unclaimed_cents(invoice):
            line = pick(lines, place)
            with suppress(RefusedError):
                self.disputes.append(
                    self.telco.dispute(invoice, as_dollars(line.cents * percent // 100), self.today, line.number)
                )

    @rule(place=PICK, percent=PERCENT)
    def decide(self, place, percent):
        dispute = pick(self.disputes, place)
        dispute.refresh_from_db()
        cents = dispute.not_upheld_cents * percent // 100
        with suppress(RefusedError):
            self.done[self.telco.decide(dispute, as_dollars(cents), self.today).status] += 1
            self.owed -= cents

    @rule(place=PICK, percent=PERCENT, bounces=st.booleans())
    def live_through_a_month(self, place, percent, bounces):
        """Short runs seldom chain these by chance, and the chains are where interest and fees arise."""
        self.pay(100_000, place, 20)
        self.dispute(place, 0, 50)
        self.bill(10)
        self.decide(len(self.disputes) - 1, percent)
        if bounces:
            self.bounce(place)
        self.bill(0)

    @rule(place=PICK, step=st.sampled_from([withdraw_dispute, request_review, record_appeal]))
    def move_a_dispute(self, place, step):
        with suppress(RefusedError):
            step(dispute=pick(self.disputes, place), text="Please.", today=self.today)

    @rule(step=st.sampled_from(["refund", "waive", "stop", "credit"]), place=PICK)
    def staff_step_in(self, step, place):
        acting = {"today": self.today}
        with suppress(RefusedError):
            if step == "refund":
                amount = as_dollars(refundable_cents(self.account))
                self.owed += refund_credit(account=self.account, amount=amount, **acting).cents
            elif step == "waive":
                waive_late_charge(invoice=pick(self.account.invoices.all(), place), reason="Once.", **acting)
            elif step == "stop":
                stop_service(service=self.service, **acting)
            else:
                adjust_next_bill(account=self.account, amount=Decimal(-1500), reason="Goodwill.", **acting)
            self.done[step] += 1

    @invariant()
    def the_books_agree(self):
        assert find_faults() == []
        aging = aged_receivables(self.telco.company.accounts.all(), Period(self.today, self.today))
        assert balance(self.account) == self.owed == aging.totals[-2]


@pytest.mark.lengthy
def test_verify_stays_true_through_any_history(telco):
    done = Counter()
    quick = settings(max_examples=15, stateful_step_count=12, suppress_health_check=list(HealthCheck))
    run_state_machine_as_test(lambda: Books(telco, done), settings=quick)
    assert {"return", "reapply", "upheld", "partly_upheld", "late_charge", "fee", "interest"} <= set(done), done
