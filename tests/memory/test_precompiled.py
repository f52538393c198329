import pytest
from django.db.models import DateField

from billing.accounts.models import Account
from billing.common.children import Children
from billing.common.precompiled import Precompiled, Slot
from billing.factors.models import FactorReport, FactorValue
from tests.support.telco import BLUEBIRD, day

pytestmark = pytest.mark.both_databases


def test_it_gives_what_the_queryset_would_for_each_set_of_values(telco):
    first, second = telco.account(), telco.account("VA-5101", opened="2026-08-20")
    other = telco.account("PA-5102", BLUEBIRD)
    query = Precompiled(
        lambda: Account.objects.of_slot().filter(opened__gte=Slot("since", DateField())).select_related("carrier")
    )
    ours = {"carrier": first.carrier_id, "since": day("2026-08-01")}
    assert query.rows(**ours) == [first, second]
    assert query.rows(slice(1, 5), **ours) == query.rows(**ours | {"since": day("2026-08-20")}) == [second]
    assert query.rows(**ours | {"carrier": None}) == []
    [found] = query.rows(**ours | {"carrier": other.carrier_id})
    assert (found, found.opened, found.options, found.carrier.name) == (other, day("2026-08-10"), [], BLUEBIRD)
    with pytest.raises(KeyError, match="carrier"):
        query.rows(since=day("2026-08-01"))


def test_among_takes_no_ids_or_more_than_sqlite_has_parameters(telco):
    account = telco.account()
    numbers = Precompiled(lambda: Account.objects.filter(pk__among=Slot("ids")).values_list("number", flat=True))
    many = [*range(-40_000, 0), account.pk]
    assert (numbers.rows(ids=[]), numbers.rows(ids=many), numbers.count(ids=many)) == ([], ["PA-5101"], 1)
    assert list(Account.objects.filter(carrier__among=[account.carrier])) == [account]
    assert list(Account.objects.exclude(pk__among=[])) == [account]


def test_children_go_to_their_own_parents(telco, django_assert_num_queries):
    account = telco.account()
    telco.report(account, "2026-08-10", piu_originating=40, piu_terminating=50)
    telco.report(account, "2026-08-11", piu_originating=60)
    with django_assert_num_queries(3):
        reports = Children(FactorReport, "values", Children(FactorValue, "rulings")).attached(
            FactorReport.objects.all()
        )
        found = [[(value.percent, value.ruling) for value in report.values.all()] for report in reports]
    assert found == [[(60, None)], [(40, None), (50, None)]]
