"""Writing a backup while things change, and refusing a bad one. test_restore.py goes the whole way round."""

import json
import os
import sqlite3
import stat
import subprocess
from io import StringIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from billing.common.refusals import RefusedError
from billing.usage.models import CallPart
from billing.usage.withdrawing import withdraw_import
from portal.operations.backups import backing_up, restoring
from portal.operations.backups.archive import checked_archive
from tests.support.telco import call, day


@pytest.fixture
def stored(committed_telco):
    MigrationRecorder(connection).ensure_schema()
    committed_telco.account()
    return committed_telco.import_calls(call(record_id="first"))


@pytest.fixture
def target(tmp_path):
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups" / "books.zip"


def run(*arguments):
    said = StringIO()
    call_command(*map(str, arguments), stdout=said, stderr=said)
    return said.getvalue()


def parts_in_its_database(backup, folder):
    dump = ZipFile(backup).extract("database", folder)
    if connection.vendor == "sqlite":
        return [path for (path,) in sqlite3.connect(dump).execute("SELECT path FROM usage_callpart")]
    rows = subprocess.check_output(["pg_restore", "--data-only", "--table=usage_callpart", "--file=-", dump], text=True)
    return [word for word in rows.split() if word.endswith(".parquet")]


def rewritten(backup, change):
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    path = backup.with_name("changed.zip")
    with ZipFile(path, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return path


def test_a_file_deleted_after_the_snapshot_leads_to_a_newer_one(stored, committed_telco, target, monkeypatch, tmp_path):
    take_snapshot, snapshots = backing_up.take_snapshot, []

    def then_replace_the_import(path):
        snapshots.append(take_snapshot(path))
        if len(snapshots) == 1:
            withdraw_import(call_import=stored, reason="Wrong file.", today=day("2026-09-02"))
            committed_telco.import_calls(call(record_id="second"))
        return snapshots[-1]

    monkeypatch.setattr(backing_up, "take_snapshot", then_replace_the_import)
    manifest = backing_up.back_up(target=target, now=timezone.now())
    assert len(snapshots) == 2
    assert manifest.under("files/") == parts_in_its_database(target, tmp_path) == [CallPart.objects.get().path]


def test_a_lost_file_stops_the_backup_unless_the_operator_insists(stored, target, settings):
    lost = CallPart.objects.get().path
    (settings.MEDIA_ROOT / lost).unlink()
    with pytest.raises(CommandError, match=lost):
        run("backup", target)
    assert list(target.parent.iterdir()) == []
    assert lost in run("backup", target, "--despite-missing-files")
    assert lost in run("restore", target, "--check")


def test_only_a_whole_backup_gets_a_name_and_only_its_owner_can_read_it(stored, target, monkeypatch, settings):
    def full_disk(_):
        assert not target.exists()
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full_disk)
        with pytest.raises(CommandError, match=r"No backup was written.*No space"):
            run("backup", target)
    assert list(target.parent.iterdir()) == []

    assert "secret key" in run("backup", target.parent)
    [written] = target.parent.iterdir()
    assert stat.S_IMODE(written.stat().st_mode) == 0o600
    for unfit, why in (
        (written, "never replaces"),
        (settings.MEDIA_ROOT, "somewhere else"),
        (target / "x", "no folder"),
    ):
        with pytest.raises(CommandError, match=why):
            run("backup", unfit)


def test_the_databases_password_is_on_no_command_line(stored, target, monkeypatch):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has neither")
    password, really_run, seen = connection.settings_dict["PASSWORD"] or "hunter2", subprocess.run, []
    monkeypatch.setitem(connection.settings_dict, "PASSWORD", password)
    monkeypatch.setattr(
        subprocess, "run", lambda words, **more: seen.append((words, more)) or really_run(words, **more)
    )
    run("backup", target)
    [(words, more)] = seen
    assert ("password=" in " ".join(words), more["env"]["PGPASSWORD"]) == (False, password)


def test_a_damaged_hostile_or_newer_backup_is_refused(stored, target):
    run("backup", target)
    assert "is whole" in run("restore", target, "--check")
    part = f"files/{CallPart.objects.get().path}"

    def renamed(name):
        def change(manifest, members):
            manifest["members"][name], members[name] = manifest["members"].pop(part), members.pop(part)

        return change

    hostile = ("files/../secret-key", "/etc/cron.d/job", "files//etc/job", "tariffs/a/../../x", "files/..\\x", "x")
    for change, why in (
        *((renamed(name), "not a name that a backup may hold") for name in hostile),
        (lambda _, members: members.update({part: members[part][::-1]}), "does not match its checksum"),
        (lambda _, members: members.pop(part), "damaged"),
        (lambda manifest, _: manifest["members"].pop("database"), "no database"),
        (lambda manifest, _: manifest.update(format=2, members="anything"), "Upgrade Meetpoint first"),
    ):
        with pytest.raises(CommandError, match=why):
            run("restore", rewritten(target, change), "--check")
    target.write_bytes(target.read_bytes()[:-200])
    for source, why in ((target, "not a whole backup"), (target.with_name("none.zip"), "cannot be read")):
        with pytest.raises(CommandError, match=why):
            run("restore", source, "--check")


def test_a_restore_refuses_what_would_lose_or_mix_data(stored, target, settings, monkeypatch, tmp_path, request):
    run("backup", target)

    def refused(why, source=target, **more):
        with pytest.raises(RefusedError, match=why):
            restoring.restore(source=source, **more)

    refused("database is not empty")
    request.addfinalizer(monkeypatch.undo)  # Before the tables are listed to be emptied.
    monkeypatch.setattr(connection.introspection, "table_names", list)
    refused("storage is not empty")
    settings.MEDIA_ROOT = tmp_path / "new"
    refused("newer release", rewritten(target, lambda manifest, _: manifest["migrations"].append(["usage", "9999"])))
    other = "sqlite" if connection.vendor == "postgresql" else "postgresql"
    refused(f"backup of {other}", rewritten(target, lambda manifest, _: manifest.update(engine=other)))
    settings.SECRET_KEY = "another key"
    refused("another secret key")

    def fail(_):
        raise RefusedError("The database is gone.")

    monkeypatch.setattr(restoring, "load_snapshot", fail)
    refused("is gone", with_another_key=True)
    assert [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()] == []
    (settings.TARIFF_FOLDER / "mine.yaml").write_text("code: mine")
    refused("mine.yaml is not the backup's")


def test_a_key_from_the_environment_stays_out_of_the_backup(stored, target, settings):
    settings.SECRET_KEY = "from the environment"
    assert "Keep SECRET_KEY too" in run("backup", target)
    with checked_archive(target) as (_, manifest):
        assert "secret-key" not in manifest.members
