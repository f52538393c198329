from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

from billing.collections import services as collections
from billing.collections.models import CollectionCase
from billing.collections.selectors import only_toll_is_overdue, overdue_bills
from billing.common.refusals import RefusedError
from billing.ledger.cash_only import cash_only_since, lift_cash_only
from billing.ledger.services import return_payment, reverse_payment
from disputes.outages import preview_claim
from portal.notices.models import Notice
from tests.support.retail import import_retail, line, retail_call, shop
from tests.support.telco import amounts, day


def bounce(telco, account, on):
    return_payment(payment=telco.pay(account, "10.00", on), today=day(on))


def test_two_returned_checks_in_twelve_months_make_the_account_cash_only(telco, on):
    account = shop(telco)
    client = telco.client(account.carrier)
    bounce(telco, account, "2026-09-01"), bounce(telco, account, "2027-09-01")
    assert cash_only_since(account) is None
    bounce(telco, account, "2027-10-01")
    assert cash_only_since(account) == day("2027-10-01")
    assert "money order" in Notice.objects.latest("pk").body
    assert "money order" in client.get("/").text

    lift_cash_only(account=account, today=day("2027-11-01"))
    assert client.get(f"/api/v1/accounts/{account.pk}/").json()["cash_only"] is False


@pytest.mark.parametrize(("minutes", "hours"), [(119, 0), (120, 2), (150, 2), (151, 3)])
def test_an_outage_earns_hours_from_the_second_and_may_be_claimed_late(telco, minutes, hours):
    service, start = telco.service(shop(telco), "720.00"), datetime(2026, 9, 8, 12, tzinfo=UTC)
    estimate = preview_claim(
        service=service, start=start, end=start + timedelta(minutes=minutes), now=day("2027-09-01")
    )
    assert estimate.cents == hours * 100


def test_a_denied_amount_is_due_seven_days_after_the_denial(telco):
    for number, paid in (("IA-1001", "2026-10-17"), ("IA-1002", "2026-10-18")):
        telco.service(account := shop(telco, number))
        telco.bill()
        invoice = account.invoices.last()
        assert (invoice.due, invoice.dispute_by) == (day("2026-09-25"), day("2028-09-05"))
        telco.pay(account, "600.00", "2026-09-20", invoice)
        telco.decide(telco.dispute(invoice, "400.00"), "0", on="2026-10-10")
        telco.pay(account, "400.00", paid, invoice)
    late = [each.lines.filter(kind="late_charge", for_bill__month="2026-09-01") for each in telco.bill("2026-10-20")]
    assert [[each.cents for each in lines] for lines in late] == [[], [2000]]


def suspended_case(account):
    collections.pursue_overdue(now=day("2026-10-01"))
    case = CollectionCase.objects.get(account=account)
    collections.send_notice(case=case, now=day("2026-10-01"))
    collections.suspend(case=case, now=datetime(2026, 10, 15, 18, tzinfo=UTC))
    case.refresh_from_db()
    return case


def test_unpaid_toll_calls_never_end_local_service(telco):
    line(account := shop(telco))
    import_retail(telco, retail_call("switched_outbound", 6000))
    [invoice] = telco.bill()
    telco.pay(account, f"{sum(amounts(invoice, 'recurring')) / 100:.2f}", "2026-09-10")
    case = suspended_case(account)
    assert case.toll_only
    with pytest.raises(RefusedError, match="Local service cannot be ended"):
        collections.terminate(case=case, today=day("2026-10-20"))


def test_a_termination_dates_back_to_the_suspension(telco):
    service = line(account := shop(telco))
    telco.bill()
    collections.terminate(case=suspended_case(account), today=day("2026-11-20"))
    service.refresh_from_db()
    assert service.last_day == day("2026-10-15")


def test_toll_withheld_from_one_bill_is_still_toll_when_it_is_open_on_the_next(telco):
    line(account := shop(telco))
    import_retail(telco, retail_call("switched_outbound", 6000))
    [first] = telco.bill()
    telco.pay(account, Decimal(sum(amounts(first, "recurring"))) / 100, "2026-09-10")
    [second] = telco.bill("2026-10-05")
    telco.pay(account, Decimal(second.current_charges_cents) / 100, "2026-10-10")
    today = day("2026-10-30")
    assert only_toll_is_overdue(account, overdue_bills(account, today), today)


def test_after_toll_is_suspended_unpaid_local_service_takes_a_notice_of_its_own(telco):
    line(account := shop(telco))
    import_retail(telco, retail_call("switched_outbound", 6000))
    telco.pay(account, Decimal(sum(amounts(telco.bill()[0], "recurring"))) / 100, "2026-09-10")
    case = suspended_case(account)
    telco.bill("2026-10-16")
    collections.send_notice(case=case, now=day("2026-11-10"))
    collections.suspend(case=case, now=datetime(2026, 11, 25, 18, tzinfo=UTC))
    case.refresh_from_db()
    assert (case.stage, case.toll_only) == ("suspended", False)


def test_the_amount_asked_for_leaves_out_credit_that_comes_too_late_to_spare_a_late_charge(telco, on):
    account = telco.monthly_bill("IA-1001", tariff_code="granite-ia", cic="", territory="qwest").account
    mistaken = telco.pay(account, "1000.00", "2026-09-06")
    telco.pay(account, "40.00", "2026-09-07")
    reverse_payment(payment=mistaken, reason="Another's", today=day("2026-09-08"))
    on("2026-09-10")
    home = telco.client(account.carrier).get("/").context
    assert (home["owed"], [each.cents for each in home["deadlines"]]) == (96_000, [100_000])
