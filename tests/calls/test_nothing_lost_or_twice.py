import random
import signal
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from billing.accounts.models import Account
from billing.common.refusals import RefusedError
from billing.common.tables import delimited
from billing.usage import importing, store, storing
from billing.usage.models import CallImport, CallPart, DailyTotal, HeldCalls, UsageLot
from billing.usage.services import import_calls, import_upload, release_held_calls
from billing.usage.withdrawing import withdraw_import
from portal.verification.services import find_faults
from tests.support.call_files import counts, placed
from tests.support.installation import in_another_process
from tests.support.telco import Telco, call, day
from tests.support.threads import at_once


@pytest.fixture
def little_memory(monkeypatch):
    """As a file of millions is read: in many pieces, most of them stored before the lock is taken."""
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 400)
    monkeypatch.setattr(importing, "MOST_ROWS_IN_MEMORY", 3)


def some_calls(count, **changes):
    return [
        call(start_time=f"2026-08-0{1 + number % 3}T21:00:00", duration_seconds=number + 1, **changes)
        for number in range(count)
    ]


def withdraw(call_import):
    return withdraw_import(call_import=call_import, reason="The wrong file.", today=day("2026-09-02"))


@pytest.mark.parametrize("seed", range(3))
def test_any_imports_and_withdrawals_leave_each_standing_call_counted_once(telco, little_memory, seed):
    chance, lines, standing = random.Random(seed), [*some_calls(10), *some_calls(4, cic="0522")], {}
    telco.account()
    for step in range(7):
        if step == 4:
            telco.account("PA-0522")
            release_held_calls()
        if len(standing) > 1 and chance.random() < 0.5:
            withdraw(gone := chance.choice(list(standing)))
            del standing[gone]
        else:
            chosen = chance.choices(lines, k=9)
            standing[telco.import_calls(*chosen)] = chosen
    ids = {line.partition(",")[0] for chosen in standing.values() for line in chosen}
    assert sorted(record_id for (record_id,) in placed("record_id")) == sorted(ids)


def test_a_corrected_file_takes_over_when_the_wrong_one_is_withdrawn(telco):
    telco.account()
    wrong = telco.import_calls(call(record_id="A", duration_seconds=6), call(cic="9999"), call(direction="?"))
    right = telco.import_calls(call(record_id="A"))
    assert withdraw(wrong) == {right: 1}
    assert (counts(right), HeldCalls.objects.count()) == ((1, 1, 0, 0, 0), 0)
    assert [invoice.current_charges_cents for invoice in telco.bill()] == [1725]
    for done, reason in ((wrong, "is withdrawn"), (right, "on an issued bill")):
        with pytest.raises(RefusedError, match=reason):
            withdraw(done)


@pytest.mark.parametrize(
    "meanwhile", ["the same calls come in", "other calls come in", "the first copies are withdrawn"]
)
def test_what_happens_while_a_large_file_is_read_is_taken_into_account(telco, little_memory, monkeypatch, meanwhile):
    telco.account()
    lines, others = some_calls(12), some_calls(3)
    first = telco.import_calls(*lines[:2])
    happenings = {
        "the same calls come in": (lambda: telco.import_calls(*lines[:6]), 6),
        "other calls come in": (lambda: telco.import_calls(*others), 10),
        "the first copies are withdrawn": (lambda: withdraw(first), 12),
    }
    happen, accepted = happenings[meanwhile]

    def just_before_the_lock(*arguments):
        monkeypatch.setattr(importing, "storing_calls", storing.storing_calls)
        happen()
        return storing.storing_calls(*arguments)

    monkeypatch.setattr(importing, "storing_calls", just_before_the_lock)
    assert counts(telco.import_calls(*lines)) == (12, accepted, 0, 12 - accepted, 0)


def test_an_import_goes_on_when_the_files_that_it_compares_with_are_replaced(committed_telco, little_memory):
    lines = some_calls(24)
    committed_telco.import_calls(*lines[:3])

    def release_midway(_percent, rows):
        if rows > 12 and not Account.objects.exists():
            committed_telco.account()

    done = import_calls(path=committed_telco.call_file(*lines), now=day("2026-09-01"), progress=release_midway)
    assert (counts(done), find_faults()) == ((24, 21, 0, 3, 0), [])


def test_large_imports_at_once_accept_each_call_once(committed_telco, little_memory, settings):
    committed_telco.account()
    lines = some_calls(30)
    paths = [committed_telco.call_file(*each) for each in (lines, lines[::-1], lines[10:])]
    at_once(*[lambda path=path: import_calls(path=path, now=day("2026-09-01")) for path in paths])
    assert (len(placed("record_id")), find_faults()) == (30, [])
    assert len(list(settings.MEDIA_ROOT.rglob("*.parquet"))) == CallPart.objects.count()


def test_a_withdrawal_and_the_bill_run_at_once_agree_on_who_came_first(committed_telco):
    account = committed_telco.account()
    done = committed_telco.import_calls(call())

    def try_to_withdraw():
        try:
            withdraw(done)
        except RefusedError:
            return "billed"

    outcome, _ = at_once(try_to_withdraw, committed_telco.bill)
    assert (account.invoices.count(), find_faults()) == (int(outcome == "billed"), [])


def test_an_import_that_is_killed_at_any_stage_counts_nothing(committed_telco, tmp_path):
    committed_telco.account()
    path = committed_telco.call_file(*some_calls(5))
    printed = in_another_process(f"CALLS = {str(path)!r}\n{KILLED_IN_TURN}", home=tmp_path)
    assert printed.count(f"died of {signal.SIGKILL}") == 3
    assert (CallPart.objects.count(), DailyTotal.objects.count(), find_faults()) == (0, 0, [])
    assert counts(import_calls(path=path, now=day("2026-09-01"))) == (5, 5, 0, 0, 0)


KILLED_IN_TURN = """
import os, signal
from pathlib import Path
from django.db import connections
from datetime import date
from billing.usage import importing, services, storing

connections.close_all()
importing.MOST_ROWS_IN_MEMORY = 2
for stage in ("add_day", "claim", "finish"):
    if child := os.fork():
        print("died of", os.waitpid(child, 0)[1], flush=True)
        continue
    carry_out = getattr(storing.BatchWriter, stage)
    setattr(storing.BatchWriter, stage, lambda *given: (carry_out(*given), os.kill(os.getpid(), signal.SIGKILL)))
    services.import_calls(path=Path(CALLS), now=date(2026, 9, 1))
    os._exit(0)
"""


def test_an_import_that_died_or_keeps_dying_ends_up_in_front_of_staff(telco, on):
    on("2026-09-01")
    for fields, reason in (({}, "was interrupted"), ({"upload": "gone.csv", "attempts": 5}, "broke off 5 times")):
        waiting = CallImport.objects.create(name="calls.csv", received_at="2026-09-01T00:00Z", **fields)
        assert reason in import_upload(call_import=waiting, now=day("2026-09-01")).message


def tamper(part):
    calls = store.scan_part(part).collect()
    calls.with_columns(calls["duration_ms"] + 1).write_parquet(default_storage.path(part.path))


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda part: default_storage.delete(part.path), "a file of its calls is missing or damaged"),
        (lambda part: Path(default_storage.path(part.path)).write_bytes(b"PAR1"), "missing or damaged"),
        (tamper, "1 of its daily totals differ from its stored calls, the first at PHLAPAXADS0 on 2026-08-03"),
        (
            lambda _: HeldCalls.objects.all().delete(),
            "4 rows were read, but 1 billed + 0 unbilled + 0 held + 1 duplicate + 1 rejected make 3",
        ),
        (lambda _: CallPart.objects.filter(utc_day=None).delete(), "it counts 1 rejected rows, but its files hold 0"),
        (lambda _: UsageLot.objects.update(billed_in=None), "The bill of 2026-09 does not carry the calls"),
        (lambda _: CallImport.objects.update(status="withdrawn"), "it is withdrawn, but calls of it are stored"),
    ],
)
def test_verify_names_what_became_of_the_calls(db, tmp_path, damage, fault):
    telco, line = Telco(tmp_path), call()
    telco.account()
    telco.import_calls(line, line, call(cic="9999"), call(direction="?"))
    telco.bill()
    assert (find_faults(), DailyTotal.objects.count()) == ([], 1)
    damage(CallPart.objects.get(kind="placed"))
    assert fault in "\n".join(find_faults())
