"""A change to a carrier's records changes its state, however it is made, and no other carrier's."""

import pytest
from django.apps import apps
from django.db import connection, transaction

from billing.accounts.models import Account, Carrier
from billing.common.append_only import lift_guards
from billing.ledger.models import PendingCharge
from portal.activity.models import LogEntry
from portal.memory.marks import MARKS_WORTH_FOLDING, state_of
from portal.memory.models import ChangeMark
from portal.memory.tasks import sweep_change_marks
from portal.memory.watched import WATCHED
from tests.support.telco import BLUEBIRD, day
from tests.support.tenants import furnished_tenant

pytestmark = pytest.mark.both_databases


def changed_by(action):
    def states():
        return {carrier.name: state_of(carrier.pk) for carrier in Carrier.objects.all()}

    before = states()
    action()
    return {name.split()[0] for name, state in states().items() if state != before[name]}


def test_every_way_to_a_carrier_goes_over_keys_that_are_never_null():
    for label, path in WATCHED.items():
        model = apps.get_model(label)
        assert getattr(model, "carrier_path", path) == path, label
        for name in path.split("__") if path and path != "id" else ():
            field = model._meta.get_field(name)
            assert not field.null, (label, name)
            model = field.related_model
        assert model is Carrier or path is None, label


def test_sql_typed_by_hand_marks_the_rows_carrier_in_every_watched_table(telco):
    furnished_tenant(telco)
    Carrier.objects.create(name=BLUEBIRD)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        lift_guards()
        filled = 0
        for label, path in WATCHED.items():
            rows = apps.get_model(label)._base_manager.order_by("pk")
            first = rows.values_list("pk", flat=True).first()
            typed = f"UPDATE {rows.model._meta.db_table} SET id = id WHERE id = {first or 0}"
            expected = set() if first is None else {"Northwind"} if path else {"Northwind", "Bluebird"}
            assert changed_by(lambda typed=typed: cursor.execute(typed)) == expected, label
            filled += first is not None
    assert filled > 30


def test_bulk_writes_and_deletions_mark_each_carrier_that_they_touch(telco):
    ours, theirs = telco.account(), telco.account("PA-5102", BLUEBIRD)

    def charge(*accounts, **options):
        rows = [PendingCharge(account=each, day=day("2026-09-01"), kind="one_time", cents=1) for each in accounts]
        return lambda: PendingCharge.objects.bulk_create(rows, **options)

    assert changed_by(charge(ours, ours)) == {"Northwind"}
    assert changed_by(charge(ours, ignore_conflicts=True)) == {"Northwind"}
    assert changed_by(charge(ours, theirs)) == {"Northwind", "Bluebird"}
    assert changed_by(PendingCharge.objects.filter(account=theirs).delete) == {"Bluebird"}
    moved = Account.objects.filter(pk=theirs.pk)
    assert changed_by(lambda: moved.update(carrier=ours.carrier)) == {"Northwind", "Bluebird"}
    assert changed_by(lambda: telco.membership(ours.carrier)) == set()


def test_a_state_that_was_rolled_back_does_not_come_again(telco):
    account = telco.account()
    before = state_of(account.carrier_id)
    with transaction.atomic():
        telco.pay(account, "1.00", "2026-09-01")
        undone = state_of(account.carrier_id)
        transaction.set_rollback(True)
    assert state_of(account.carrier_id) == before
    telco.pay(account, "2.00", "2026-09-01")
    assert state_of(account.carrier_id) not in (before, undone)


def test_the_sweep_folds_a_busy_carriers_marks_into_one(telco):
    busy, _quiet = telco.account().carrier, telco.account("PA-5102", BLUEBIRD)
    ChangeMark.objects.bulk_create(ChangeMark(carrier_number=busy.pk, token=1) for _ in range(MARKS_WORTH_FOLDING))
    logged = LogEntry.objects.count()
    assert changed_by(sweep_change_marks) == {"Northwind"}
    assert LogEntry.objects.count() == logged
    assert ChangeMark.objects.filter(carrier_number=busy.pk).count() == 1
    assert changed_by(sweep_change_marks) == set()
    assert changed_by(busy.save) == {"Northwind"}
