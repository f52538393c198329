from billing.usage.models import HeldCalls
from billing.usage.services import release_held_calls
from tests.support.telco import call


def causes():
    return sorted(HeldCalls.objects.values_list("cause", "calls"))


def test_calls_wait_for_their_office_and_account_and_are_then_billed_once(committed_telco, settings):
    telco = committed_telco
    done = telco.import_calls(call(end_office="ERIEPAXBDS0", route=""), call(), call(cic="0522"))
    assert causes() == [("no_account", 1), ("no_account", 1), ("unknown_office", 1)]

    telco.office("ERIEPAXBDS0", tandem=telco.tandem)
    assert causes() == [("no_account", 1)] * 3
    telco.account()
    assert (causes(), done.held) == ([("no_account", 1)], 1)

    [invoice] = telco.bill()
    assert list(invoice.groups.values_list("end_office", "route", "calls")) == [
        ("ERIEPAXBDS0", "tandem", 1),
        ("PHLAPAXADS0", "direct", 1),
    ]
    assert len(list(settings.MEDIA_ROOT.rglob("held-*"))) == 1


def test_the_bill_run_releases_what_a_lost_task_did_not(telco):
    telco.import_calls(call())
    telco.account()
    assert causes() == [("no_account", 1)]
    [invoice] = telco.bill()
    assert (invoice.current_charges_cents, causes()) == (1725, [])


def test_a_held_call_is_read_again_in_its_offices_true_time_zone(telco):
    telco.account()
    local = call(record_id="A", end_office="ERIEPAXBDS0", start_time="2026-08-31T23:30:00")
    same_instant = call(record_id="A", end_office="ERIEPAXBDS0", start_time="2026-09-01T04:30:00Z")
    first, second = telco.import_calls(local), telco.import_calls(same_instant)
    telco.office("ERIEPAXBDS0", time_zone="America/Chicago")
    release_held_calls()

    first.refresh_from_db()
    second.refresh_from_db()
    assert (first.accepted + second.accepted, first.duplicate + second.duplicate) == (1, 1)
    assert telco.bill("2026-09-05") == []  # In the tariff's zone, the call is September's.
    assert [invoice.groups.get().calls for invoice in telco.bill("2026-10-05")] == [1]


def test_a_call_from_before_the_first_rates_is_held_and_does_not_stop_the_bill(telco):
    telco.account()
    telco.import_calls(call(start_time="1970-01-01T00:00:00Z"), call())
    [invoice] = telco.bill()
    assert (invoice.current_charges_cents, causes()) == (1725, [("before_first_rates", 1)])


def test_calls_are_held_while_their_tariff_file_is_broken(telco, settings):
    telco.account()
    broken = settings.TARIFF_FOLDER / "granite-pa.yaml"
    broken.write_text("kind: [")
    telco.import_calls(call())
    assert causes() == [("invalid_tariff", 1)]
    broken.unlink()
    assert [invoice.current_charges_cents for invoice in telco.bill()] == [1725]
