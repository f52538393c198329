import io
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from billing.accounts.services import lock_account
from billing.common.catalog import catalog
from billing.common.models import TariffFile
from billing.invoices.services import bill_account
from tariffs.errors import TariffError
from tests.support.filings import publish, upload, virginia
from tests.support.telco import call, day
from tests.support.threads import at_once

pytestmark = pytest.mark.django_db


def due_in(days):
    return f"extends: granite-va\npayment: {{due_days: {days}}}\n"


def due_days(code="granite-va"):
    return catalog().get(code).payment.on(day("2026-09-01")).due_days


def rates():
    return [each.rate for each in catalog().get("granite-va").usage["switched_access"].rates[1:]]


def load(*arguments):
    call_command("load_tariffs", *arguments, stdout=(printed := io.StringIO()))
    return printed.getvalue()


@pytest.fixture
def write(settings):
    def write(name, text):
        (path := settings.TARIFF_FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return path

    return write


def test_revisions_in_the_folder_and_in_the_database_apply_once_each_in_order(write):
    kept = write("revisions/granite-va/20260101-earlier.yaml", virginia("2027-01-01", "rate: 1"))
    write("revisions/granite-va/20260102-earlier.yaml", virginia("2027-02-01", "rate: 2"))
    publish(upload(virginia("2027-02-01", "rate: 3")))
    assert rates() == [1, 3]
    assert load().count("Loaded revisions/granite-va/") == 2
    assert (rates(), len(catalog().files_of("granite-va"))) == ([1, 3], 4)
    assert "already has all" in load()
    kept.unlink()
    assert rates() == [1, 3]


def test_a_published_tariff_replaces_the_folders_until_that_is_edited_and_loaded(write):
    write("granite-va.yaml", due_in(11))
    publish(filing := upload(due_in(12), "granite-va.yaml"))
    filing.refresh_from_db()
    assert (due_days(), filing.replaced_text) == (12, due_in(11))
    assert "already has all" in load()

    write("granite-va.yaml", due_in(130))
    with pytest.raises(TariffError, match=r"has changed since .* load_tariffs"):
        due_days()
    load()
    assert due_days() == 130


def test_with_shared_storage_a_file_that_only_this_machine_has_stops_its_tariffs(write, settings):
    settings.TARIFFS_ONLY_FROM_DATABASE = True
    write("mine.yaml", due_in(11))
    write("revisions/granite-va/new.yaml", virginia("2027-01-01"))
    assert {code: "other machines cannot see it" in text for code, text in catalog().problems().items()} == {
        "granite-va": True,
        "mine": True,
    }
    load()
    assert (due_days("mine"), rates(), catalog().problems()) == (11, [Decimal("0.04")], {})


@pytest.mark.parametrize(("text", "message"), [("extends: nowhere", "bad.yaml, line 1"), ("", "bad.yaml is empty")])
def test_a_folder_with_a_broken_file_is_not_loaded_at_all(write, text, message):
    write("mine.yaml", due_in(11))
    write("bad.yaml", text)
    with pytest.raises(CommandError, match=message):
        load()
    assert not TariffFile.objects.exists()


def test_a_stored_file_is_withdrawn_unless_something_needs_it(telco, write):
    write("mine.yaml", due_in(11))
    write("child.yaml", "extends: mine")
    write("revisions/granite-va/new.yaml", virginia("2027-01-01"))
    load()
    telco.account("VA-5101", tariff_code="child")
    for name, refusal in (("mine", "would not load"), ("child", "Accounts are billed"), ("other", "has no file")):
        with pytest.raises(CommandError, match=refusal):
            load("--withdraw", f"{name}.yaml")
    load("--withdraw", "revisions/granite-va/new.yaml")
    assert rates() == []


def test_a_filing_that_is_rolled_back_is_forgotten_and_rates_cost_no_query_each():
    filing = upload(virginia("2027-01-01"))
    with transaction.atomic():
        publish(filing)
        assert rates() == [Decimal("0.04")]
        transaction.set_rollback(True)
    assert rates() == []
    with CaptureQueriesContext(connection) as queries:
        assert rates() == rates()
    assert len(queries) == 0


def test_a_bill_follows_what_was_published_while_it_waited_for_its_lock(committed_telco, monkeypatch):
    if connection.vendor == "sqlite":
        pytest.skip("SQLite runs one transaction at a time")
    account, filing = committed_telco.account("VA-5101", opened=day("2026-08-01")), upload(virginia("2026-08-01"))
    committed_telco.import_calls(call("VA"))
    committed_telco.bill_until(account, "2026-08-05")

    def overtaken(account):
        if rates() == []:
            at_once(lambda: publish(filing))
        return lock_account(account)

    monkeypatch.setattr("billing.invoices.services.lock_account", overtaken)
    [invoice] = bill_account(account=account, now=day("2026-09-05")).invoices
    assert invoice.lines.get(element="switched_access").cents == 4000
