import pytest
from django.apps import apps
from django.db import IntegrityError, connection, transaction

from billing.accounts.models import Carrier, Company, Office
from billing.common.append_only import AppendOnly
from billing.invoices.derivation import derive
from billing.invoices.exports import all_bills
from billing.invoices.models import Invoice, InvoiceLine
from billing.ledger.models import Entry
from tests.support.telco import call


def test_the_database_refuses_to_change_or_delete_a_row(telco):
    invoice = telco.billed_account()
    telco.report(invoice.account, "2026-09-06", pvu_a=5)
    telco.pay(invoice.account, "5.00", "2026-09-07")
    telco.bill("2026-10-05")
    filled = [model for model in apps.get_models() if issubclass(model, AppendOnly) and model.objects.exists()]
    assert {Invoice, InvoiceLine, Entry} < set(filled)
    for model in filled:
        for statement in ("UPDATE {} SET id = id", "DELETE FROM {}"):
            with (
                pytest.raises(IntegrityError, match="append-only"),
                transaction.atomic(),
                connection.cursor() as cursor,
            ):
                cursor.execute(statement.format(model._meta.db_table))


def test_a_line_cannot_be_added_to_an_issued_invoice(telco):
    line = telco.billed_account().lines.get()
    line.pk, line.number = None, 2
    with pytest.raises(IntegrityError, match="append-only"):
        line.save()


@pytest.mark.parametrize("change", [{"cents": 0}, {"cents": -1}, {"credit": "receivable"}, {"bill_id": None}])
def test_the_database_refuses_an_entry_that_is_not_one_amount_between_two_books(telco, change):
    telco.billed_account()
    with pytest.raises(IntegrityError):
        Entry.objects.create(**(Entry.objects.values().get() | {"id": None} | change))


def test_later_changes_to_names_offices_and_rates_leave_a_bill_as_it_was(telco, settings):
    telco.account()
    telco.import_calls(call(direction="T", route="tandem"))
    telco.bill()

    def snapshot():
        return all_bills(), [derive(line) for line in InvoiceLine.objects.all()], Invoice.objects.get().carrier_name

    before = snapshot()
    Company.objects.update(name="Renamed", pvu_b=99)
    Carrier.objects.update(name="Renamed")
    Office.objects.update(v=1, billing_percent=1)
    (settings.TARIFF_FOLDER / "granite-pa.yaml").write_text("broken")
    assert snapshot() == before
