"""The records whose changes leave a mark. A result that reads any other table is worked out every time."""

import re
from functools import cache, lru_cache

from django.apps import apps

_OF_AN_ACCOUNT = (
    *("audits.Audit", "crosscheck.PiuStudy", "charges.Service", "collections.CollectionCase", "contracts.ContractRate"),
    *("deposits.DepositMove", "factors.FactorReport", "factors.MethodologyReport", "invoices.BillCycle"),
    *("invoices.Invoice", "factors.MethodologyNotice", "ledger.Entry", "ledger.OpenItem", "ledger.Payment"),
    *("ledger.PendingCharge", "orders.BlockingNotice", "orders.ServiceOrder", "retail.RetailOrder"),
    *("subscribers.LineCount", "subscribers.NameRequest", "subscribers.PicChange", "usage.UsageLot"),
)

WATCHED: dict[str, str | None] = {
    **dict.fromkeys(("accounts.Company", "accounts.DepositRate", "accounts.Office")),
    "accounts.Carrier": "id",
    "accounts.Account": "carrier",
    **dict.fromkeys(_OF_AN_ACCOUNT, "account__carrier"),
    "audits.FactorFlag": "value__report__account__carrier",
    "charges.Reduction": "service__account__carrier",
    "crosscheck.BillCheck": "invoice__account__carrier",
    "disputes.Attachment": "event__dispute__invoice__account__carrier",
    "disputes.Dispute": "invoice__account__carrier",
    "disputes.DisputeEvent": "dispute__invoice__account__carrier",
    "disputes.DisputeLine": "dispute__invoice__account__carrier",
    "disputes.OutageClaim": "service__account__carrier",
    "factors.FactorRuling": "value__report__account__carrier",
    "factors.FactorValue": "report__account__carrier",
    "factors.PiuHold": "report__account__carrier",
    "invoices.InvoiceLine": "invoice__account__carrier",
    "invoices.LateAccrual": "invoice__account__carrier",
    "invoices.TrueUp": "invoice__account__carrier",
    "invoices.TrueUpLine": "true_up__invoice__account__carrier",
    "invoices.UsageGroup": "invoice__account__carrier",
    "ledger.Adjustment": "bill__account__carrier",
    "ledger.Hold": "bill__account__carrier",
    "ledger.PaymentReversal": "payment__account__carrier",
    "orders.AdvanceMove": "order__account__carrier",
    "orders.Quote": "order__account__carrier",
    "orders.Supplement": "order__account__carrier",
    "retail.RetailItem": "order__account__carrier",
    "usage.DailyTotal": "lot__account__carrier",
    "usage.LineTotal": "lot__account__carrier",
}
"""Each with the way to its carrier, over keys that are never null. None is for what concerns every carrier."""


@cache
def _other_tables() -> frozenset[str]:
    tables = frozenset(model._meta.db_table for model in apps.get_models(include_auto_created=True))
    return tables - {apps.get_model(label)._meta.db_table for label in WATCHED}


@lru_cache(maxsize=512)
def unwatched_in(sql: str) -> frozenset[str]:
    return _other_tables().intersection(re.findall(r"\w+", sql))
