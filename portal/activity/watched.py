"""Which records the log follows, and which carriers may see each. A new model is followed unless it is listed here."""

from collections.abc import Iterator

from django.apps import apps
from django.db.models import Model, Q

_NOT_FOLLOWED = {
    # Parts of a record that is followed.
    "banking.BankRow", "disputes.DisputeLine", "invoices.InvoiceActivity", "invoices.InvoiceLine",
    "invoices.TrueUpLine", "invoices.UsageGroup", "factors.FactorValue", "retail.RetailItem",
    # The ledger is a log of its own, and each entry has a cause that is followed.
    "ledger.Entry", "ledger.Hold", "ledger.OpenItem",
    # Worked out from other records.
    "invoices.AccrualRun", "invoices.BillCycle", "invoices.InvoiceCounter", "invoices.InvoicePdf",
    "invoices.HeldBill", "invoices.LateAccrual",
    "usage.CallBatch", "usage.CallPart", "usage.DailyTotal", "usage.HeldCalls",
    "usage.ImportLock", "usage.LineTotal", "usage.UsageLot", "usage.UsageFlag",
    # Tables that are loaded whole. The form that loads them is logged.
    "usage.AreaCode", "usage.Exchange",
    # Housekeeping.
    "activity", "deadlines.SentReminder", "memory", "notices", "operations", "portal", "verification",
}  # fmt: skip

_CARRIER_PATHS = {
    "accounts.Carrier": "pk",
    "accounts.Tax": "account__carrier",
    "audits.AuditEvent": "audit__account__carrier",
    "collections.CollectionStep": "case__account__carrier",
    "deadlines.CalendarFeed": "membership__carrier",
    "factors.FactorRuling": "value__report__account__carrier",
    "ledger.OpeningReversal": "opening__account__carrier",
    "ledger.PaymentReversal": "payment__account__carrier",
    "mfa.Authenticator": "user__memberships__carrier",
    "orders.OrderEvent": "order__account__carrier",
    "orders.Quote": "order__account__carrier",
    "people.User": "memberships__carrier",
    "retail.RetailEvent": "order__account__carrier",
    "socialaccount.SocialAccount": "user__memberships__carrier",
}
"""For what a carrier sees through another record."""

ACCESS_APPS = ("people", "mfa", "socialaccount", "auth")
SECRET_FIELDS = ("password", "sha256")
UNREMARKABLE_FIELDS = (
    "last_login",
    "last_digest",
    "awaiting_reply",
    "data",
    "extra_data",
    "last_used_at",
    "sessions_ended",
)


def label_of(model: type[Model]) -> str:
    return (model._meta.concrete_model or model)._meta.label


def followed_models() -> Iterator[type[Model]]:
    for model in apps.get_models():
        label = label_of(model)
        ours = model.__module__.startswith(("billing.", "disputes.", "portal."))
        if label in (*_CARRIER_PATHS, "auth.Group") or (ours and not {label, label.partition(".")[0]} & _NOT_FOLLOWED):
            yield model


def carriers_that_see(record: Model) -> list[int]:
    model = type(record)
    path = _CARRIER_PATHS.get(label_of(model)) or getattr(model, "carrier_path", "")
    if not path:
        return []
    rows = model._base_manager.filter(getattr(model, "carrier_sees", Q()), pk=record.pk).order_by()
    return [each for each in rows.values_list(path, flat=True) if each]
