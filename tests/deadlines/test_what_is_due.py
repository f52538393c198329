from datetime import UTC, datetime
from decimal import Decimal

from django.core.files.base import ContentFile

from billing.audits.services import open_audit, write_on_audit
from billing.collections.selectors import overdue_bills, total_cents
from billing.collections.services import pursue_overdue
from billing.factors.services import report_methodology
from billing.invoices.corrections import credit_invoice
from billing.orders.advances import record_advance
from billing.orders.blocking import give_blocking_notice
from billing.orders.cancellations import note_oral_cancellation, why_too_late
from billing.orders.quotes import quote_construction
from billing.retail.services import order_additions
from disputes.escalations import request_review, why_no_review
from portal.deadlines.carriers import carrier_deadlines
from tests.onboarding.old_system import bring
from tests.support.deadlines import due
from tests.support.ordering import confirmed, fresh, ready
from tests.support.retail import FLAT, shop
from tests.support.telco import NORTHWIND, day


def test_a_payment_is_what_is_left_less_disputes_and_stays_until_it_is_paid(telco, on):
    invoice = telco.monthly_bill()
    account = invoice.account
    telco.dispute(invoice, "100.00")
    telco.pay(account, "250.00", "2026-09-20")
    on("2026-10-08")
    first = carrier_deadlines(account.carrier)[0]
    assert (first.key, first.cents, first.when, first.section) == (
        f"payment-{invoice.pk}",
        65_000,
        "3 days late",
        "2.6.2",
    )
    telco.pay(account, "650.00", "2026-10-08")
    assert due(account, "payment") == []


def test_a_denied_claim_has_its_own_day_where_the_tariff_gives_more_time(telco, on):
    telco.service(account := shop(telco))
    [invoice] = telco.bill()
    telco.decide(telco.dispute(invoice, "400.00"), "0", on="2026-10-10")
    on("2026-10-17")
    denied = ("2026-10-17", f"Pay the denied claim on invoice {invoice}")
    assert due(account, "payment") == [("2026-09-25", f"Pay invoice {invoice}", 60_000), (*denied, 40_000)]
    assert [total_cents(overdue_bills(account, day(each))) for each in ("2026-10-17", "2026-10-18")] == [
        60_000,
        100_000,
    ]
    telco.pay(account, "700.00", "2026-10-17")
    assert due(account, "payment") == [(*denied, 30_000)]


def test_days_are_counted_in_each_accounts_time_zone(telco, on):
    eastern, central = telco.account(), shop(telco, carrier=NORTHWIND)
    for account in (eastern, central):
        telco.service(account)
    telco.bill()
    on(datetime(2026, 9, 26, 4, 30, tzinfo=UTC))  # Past midnight in Pennsylvania, and not yet in Iowa.
    payments = [each for each in carrier_deadlines(eastern.carrier) if each.kind == "payment"]
    assert [(each.account, each.days_left) for each in payments] == [(central, 0), (eastern, 9)]


def test_a_quarters_report_is_overdue_until_it_is_in(telco, on):
    account = telco.account()

    def reports(today):
        on(today)
        return [
            (str(each.day), each.note) for each in carrier_deadlines(account.carrier) if each.kind == "factor_report"
        ]

    next_year = ("2027-01-15", "PVU-A; PIU by January 21, 2027")
    assert reports("2026-09-10") == reports("2026-10-15") == [("2026-10-15", "PVU-A; PIU by October 21, 2026")]
    assert reports("2026-10-16") == [("2026-10-21", "PIU")]
    assert reports("2026-10-22") == [("2026-10-21", "PIU"), next_year]
    telco.report(account, "2026-10-22", piu_originating=40)
    assert reports("2026-10-22") == [next_year]


def test_a_piu_meets_the_quarters_deadline_unless_a_pvu_is_also_in_use(telco, on):
    without, using = telco.account(), telco.account("PA-0522", "Bluebird")
    telco.report(using, "2026-08-10", pvu_a=5)
    for account in (without, using):
        telco.report(account, "2026-10-02", piu_originating=40)
    on("2026-10-02")
    assert [due(each, "factor_report")[0][0] for each in (without, using)] == ["2027-01-15", "2026-10-15"]


def test_the_methodology_report_and_audit_records_go_once_they_are_sent(telco, on):
    account, today = telco.billed_account("CT-5101").account, day("2027-04-01")
    month = day("2026-09-01")
    telco.report(account, "2026-09-10", piu_originating=40)
    audit = open_audit(
        account=account, subject="piu", first_month=month, last_month=month, reason="Yearly.", today=today
    )
    on(today)
    assert due(account, "methodology_report", "audit_records") == [
        ("2027-04-15", "Annual PIU methodology report", None),
        ("2027-04-16", f"Send the records for {audit}", None),
    ]
    report_methodology(account=account, description="Sampled.", today=today)
    write_on_audit(audit=audit, records=True, attachments=[ContentFile(b"x", "calls.txt")], today=today)
    assert due(account, "methodology_report", "audit_records") == []


def test_the_last_days_to_dispute_and_for_a_review_go_when_the_chance_does(telco, on):
    invoice = telco.monthly_bill("VA-5101")
    account, last_day = invoice.account, invoice.dispute_by
    dispute = telco.decide(telco.dispute(invoice, "100.00"), "40.00")
    on(last_day)
    assert why_no_review(fresh(dispute), last_day) == ""
    assert due(account, "dispute", "review") == [
        ("2026-12-09", f"Last day to dispute invoice {invoice}", None),
        ("2026-12-09", f"Last day to ask for a review of dispute {dispute.pk}", 6000),
    ]
    on("2026-12-10")
    assert due(account, "dispute", "review") == []
    on(last_day)
    request_review(dispute=dispute, text="Look again.", today=last_day)
    assert due(account, "review") == []


def test_no_review_is_listed_where_the_tariff_offers_none(telco, on):
    invoice = telco.monthly_bill()
    telco.decide(telco.dispute(invoice, "100.00"), "0")
    on("2026-09-21")
    assert due(invoice.account, "review") == []


def test_a_suspension_notice_shows_what_it_demands_until_that_is_paid(telco, on):
    account = telco.monthly_bill().account
    for today in ("2026-10-10", "2026-10-20", "2026-10-30"):
        pursue_overdue(now=day(today))
    on("2026-10-30")
    ends = account.day_of(account.collection_cases.get().notice_ends)
    assert due(account, "suspension") == [(str(ends), "Pay what is overdue to keep your service", 100_000)]
    telco.pay(account, "1000.00", "2026-10-30")
    assert due(account, "suspension") == []


def test_each_date_of_an_order(telco, on):
    account, today = telco.account(), day("2026-10-01")
    advance = confirmed(telco.order(account, pon="ADV", trunks=24, piu=100, wanted=day("2027-10-01")), on=today)
    record_advance(order=advance, amount=Decimal(25), today=today)
    ready(telco.order(account, pon="READY"))
    built = telco.order(telco.account("CT-5101"), pon="BUILD", kind="special_construction", remarks="A second route.")
    quote_construction(order=built, description="Fiber", one_time=Decimal(9), open_until=day("2026-10-20"), today=today)
    retail = order_additions(
        account=shop(telco, carrier=NORTHWIND), quantities={FLAT: 1}, wanted=day("2026-10-12"), today=today
    )
    on("2026-10-08")
    kinds = ("advance_payment", "order_answer", "service_date")
    assert due(account, *kinds) == [
        ("2026-10-12", f"Service date of order R-{retail.pk}", None),
        ("2026-10-16", "Pay for advance order ADV", 100_000),
        ("2026-10-20", "Answer the quote on order BUILD", None),
        ("2026-11-07", "Accept or cancel order READY", None),
        ("2027-10-01", "Service date of order ADV", None),
    ]
    on("2026-10-21")
    assert [what.split()[-1] for _, what, _ in due(account, *kinds)] == ["ADV", "READY", "ADV"]


def test_an_oral_cancellation_and_a_blocking_notice_each_want_an_answer(telco, on):
    account, today = telco.account("VA-5101"), day("2026-09-15")
    note_oral_cancellation(order=confirmed(telco.order(account)), today=today)
    notice = give_blocking_notice(account=account, trunk_group="TG-7", today=today)
    on(today)
    writing = ("2026-09-25", "Confirm in writing that you cancel order PON-1", None)
    assert set(due(account, "order_answer")) == {writing, (str(notice.order_by), "Order more trunks for TG-7", None)}
    telco.order(account, on=today, pon="MORE")
    assert due(account, "order_answer") == [writing]


def test_a_ready_order_names_the_last_day_on_which_it_can_be_cancelled(telco, on):
    order, untimed = ready(telco.order(telco.account())), ready(telco.order(telco.account("CT-5101"), pon="CT"))
    on("2026-11-07")
    [answer] = [each for each in carrier_deadlines(order.account.carrier) if each.kind == "order_answer"]
    assert (answer.day, answer.note) == (day("2026-11-07"), "Billing starts the next day")
    assert [bool(why_too_late(order, day(each))) for each in ("2026-11-07", "2026-11-08")] == [False, True]
    on(max(untimed.ready, day("2026-11-08")))
    assert due(order.account, "order_answer") == []


def test_a_review_goes_once_its_amount_is_claimed_again_or_credited(telco, on):
    claimed, credited = (telco.account(number) for number in ("VA-5101", "VA-5102"))
    for account in (claimed, credited):
        telco.service(account)
    denials = [telco.decide(telco.dispute(invoice, "600.00"), "0") for invoice in telco.bill()]
    today = day("2026-09-21")
    on(today)
    assert len(due(claimed, "review")) == 2
    telco.dispute(claimed.invoices.get(), "400.01", on=today)
    assert len(due(claimed, "review")) == 1
    credit_invoice(
        invoice=credited.invoices.get(), amount=Decimal("400.01"), reason="Goodwill.", billing_error=False, today=today
    )
    assert due(claimed, "review") == []
    assert all("since been credited, or claimed" in why_no_review(fresh(each), today) for each in denials)


def test_an_invoice_brought_forward_is_due_by_itself_and_not_added_to_another(telco, on):
    account = telco.account()
    bring(account, "1000.00")
    telco.service(account, "200.00")
    [invoice] = telco.bill()
    on("2026-10-08")
    assert due(account, "payment") == [
        ("2026-07-10", "Pay invoice 88001", 100_000),
        ("2026-10-05", f"Pay invoice {invoice}", 20_000),
    ]
    assert total_cents(overdue_bills(account, day("2026-10-08"))) == 20_000
    telco.pay(account, "1050.00", "2026-10-08")
    assert due(account, "payment") == [("2026-10-05", f"Pay invoice {invoice}", 15_000)]
