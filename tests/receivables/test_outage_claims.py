from datetime import datetime, timedelta

import pytest

from billing.charges.services import stop_service
from disputes.outage_credit import may_cancel
from disputes.outages import NOT_AS_CLAIMED, cancel_for_outages, claim_outage, deny_claim, grant_claim
from tests.support.books import mail_to, refused
from tests.support.telco import amounts, day

TODAY = day("2026-09-20")


def claim(service, start="2026-09-10T08:00", hours=4, on=TODAY, **more):
    moment = datetime.fromisoformat(f"{start}-04:00")
    return claim_outage(service=service, start=moment, end=moment + timedelta(hours=hours), now=on, **more)


@pytest.fixture
def service(telco):
    return telco.monthly_bill(rate="3000.00").account.services.get()


def test_a_granted_claim_is_credited_and_taxed_on_the_next_bill(telco, service):
    service.account.taxes.create(name="Tax", percent=10)
    submitted = claim(service)
    assert (submitted.cents, service.account.pending_charges.count()) == (2000, 0)
    grant_claim(claim=submitted, today=TODAY)
    with refused("already granted"):
        grant_claim(claim=submitted, today=TODAY)
    [october] = telco.bill("2026-10-05")
    assert (amounts(october, "outage_credit"), amounts(october, "tax")) == ([-2000], [29_800])


def test_claims_that_count_as_one_are_credited_once_whatever_the_order_of_granting(service):
    first, second = claim(service, hours=2), claim(service, "2026-09-10T20:00", hours=5)
    assert (first.cents, second.cents) == (1000, 2000)
    assert [grant_claim(claim=each, today=TODAY).cents for each in (second, first)] == [2000, 2000]


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"hours": 0}, "must end after it starts"),
        ({"start": "2026-09-20T23:00"}, "once it is over"),
        ({"start": "2026-08-31T23:59"}, "not in place on August 31"),
        ({"start": "2026-09-02T23:59", "on": day("2026-10-03")}, "last day to claim this outage was October 2"),
        ({"start": "2026-09-02T23:59", "on": day("2026-10-03"), "reported_in_time": True}, "last day to claim"),
        ({"start": "2026-09-10T11:59"}, "already covers some of this time"),
    ],
)
def test_a_wrong_claim_is_refused(service, changes, reason):
    claim(service, on=day("2026-10-10"))
    with refused(reason):
        claim(service, **changes)


def test_virginias_staff_may_take_a_late_claim_for_three_years(telco):
    service = telco.monthly_bill("VA-5101").account.services.get()
    with refused("was September 10, 2029"):
        claim(service, on=day("2029-09-11"), reported_in_time=True)
    assert claim(service, on=day("2029-09-10"), reported_in_time=True).cents == 667


def test_a_denial_needs_one_of_the_tariffs_grounds_and_earns_nothing(service):
    submitted = claim(service, hours=9)
    with refused("one of the grounds in § 2.7.2"):
        deny_claim(claim=submitted, ground="We would rather not", today=TODAY)
    deny_claim(claim=submitted, ground="The company could not control the cause", today=TODAY)
    assert "could not control the cause (§ 2.7.2)" in mail_to()[-1].body
    assert (may_cancel(service, TODAY), service.account.pending_charges.count()) == (False, 0)


def test_a_long_outage_lets_the_carrier_cancel_with_no_minimum_period(telco, service):
    submitted = claim(service, hours=8)
    with refused("not earned the right"):
        cancel_for_outages(service=service, today=TODAY)
    grant_claim(claim=submitted, today=TODAY)
    assert "cancel this service without liability" in mail_to()[-1].body
    cancel_for_outages(service=service, today=TODAY)
    assert amounts(telco.bill("2026-10-05")[0], "recurring") == [-100_000]


def test_no_credit_is_given_for_time_after_the_service_ended(service):
    submitted = claim(service, hours=100)
    stop_service(service=service, last_day=day("2026-09-11"), today=TODAY)
    with refused("not in place on September 14"):
        grant_claim(claim=submitted, today=TODAY)
    deny_claim(claim=submitted, ground=NOT_AS_CLAIMED, today=TODAY)
    assert claim(service, hours=40).cents == 20_000
