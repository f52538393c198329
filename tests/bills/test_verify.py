import shutil
import sqlite3
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from billing.common.append_only import lift_guards
from billing.deposits.services import take_deposit
from portal.verification.models import Verification
from portal.verification.tasks import sweep_verification
from tests.support.books import mail_to
from tests.support.installation import SCENARIOS, Installation
from tests.support.telco import day, staff_client


@pytest.fixture
def corrupt(telco):
    invoice = telco.billed_account()
    account, today = invoice.account, day("2026-09-10")
    telco.service(account)
    telco.company.deposit_rates.create(state="PA", start=account.opened, percent=1)
    take_deposit(account=account, amount=Decimal(50), today=today)
    telco.decide(telco.dispute(invoice, "3.00"), "2.00")
    telco.dispute(invoice, "4.00")
    telco.pay(account, "20.00", today)
    telco.bill_until(account, "2026-11-05")
    call_command("verify", stdout=StringIO())

    def run(statement):
        connection.check_constraints()  # PostgreSQL alters no table that has checks pending.
        lift_guards()
        with connection.cursor() as cursor:
            cursor.execute(statement)

    return run


@pytest.mark.parametrize(
    ("statement", "fault"),
    [
        (
            "UPDATE invoices_invoiceline SET cents = cents + 1 WHERE kind = 'usage'",
            "ETC-000001 charges $17.25, but its lines add up to $17.26",
        ),
        ("UPDATE invoices_invoiceline SET quantity = 999 WHERE kind = 'usage'", "its quantity and rate give $17.23"),
        ("DELETE FROM invoices_invoiceline WHERE kind = 'recurring'", "ETC-000002 was issued with 2 lines, but has 0"),
        ("UPDATE invoices_invoice SET sequence = 7 WHERE sequence = 2", "have a gap at 2."),
        ("UPDATE invoices_invoicecounter SET last = 4", "have a gap at 4."),
        ("UPDATE ledger_entry SET debit = 'nowhere' WHERE kind = 'payment'", "The ledger does not balance"),
        ("UPDATE ledger_entry SET credit = 'fees' WHERE kind = 'bill'", "is credited to fees"),
        ("DELETE FROM ledger_entry WHERE kind = 'payment'", "but it is posted at $0.00"),
        ("UPDATE ledger_entry SET cents = cents + 1 WHERE kind = 'application'", "is applied than there is"),
        ("UPDATE ledger_payment SET cents = 1999", "the open items, less credit, are"),
        ("UPDATE ledger_entry SET debit = 'fees' WHERE kind = 'adjustment'", "wrong books for its kind"),
        ("DELETE FROM invoices_billcycle", "ETC-000001 is not marked as run"),
        ("DELETE FROM ledger_adjustment", "has upheld disputes of $2.00, but the ledger credits $0.00"),
        ("UPDATE ledger_hold SET cents = 1", "has open disputes of $4.00, but the ledger holds $0.01"),
        ("UPDATE deposits_depositmove SET cents = 1", "The deposit book holds $50.00"),
    ],
)
def test_verify_names_the_fault(corrupt, statement, fault):
    corrupt(statement)
    output = StringIO()
    with pytest.raises(CommandError, match="The books have"):
        call_command("verify", stdout=output)
    assert fault in output.getvalue()


def test_the_nightly_check_runs_once_a_day_and_tells_staff_of_a_fault(corrupt, on):
    on("2026-11-06")
    sweep_verification()
    corrupt("UPDATE ledger_hold SET cents = 1")
    sweep_verification()
    assert Verification.objects.get().faults == ""
    on("2026-11-07")
    sweep_verification()
    assert mail_to("office@example.com")[-1].subject == "The nightly check of the books found 1 fault"
    assert "check of the books found faults" in staff_client().get("/admin/").text


@pytest.mark.embedded
@pytest.mark.thorough
def test_the_command_passes_a_database_and_fails_its_corrupted_copy(tmp_path):
    with (
        Installation(tmp_path / "original", sqlite=True) as original,
        Installation(tmp_path / "copy", sqlite=True) as copy,
    ):
        original.manage("migrate")
        original.manage("replay", SCENARIOS / "first-bill" / "scenario.yaml", "--keep")
        shutil.copytree(original.home, copy.home, dirs_exist_ok=True)
        with sqlite3.connect(copy.home / "meetpoint.sqlite3") as database:
            database.execute("DROP TRIGGER invoices_invoiceline_no_update")
            database.execute("UPDATE invoices_invoiceline SET cents = cents + 1 WHERE id = 1")
        assert original.manage("verify").stdout.startswith("The books agree")
        assert (
            "Account PA-5101: Invoice INV-000001 charges $8.94, but its lines" in copy.manage("verify", status=1).stdout
        )
