"""A tenant that has one of everything, and how each route's arguments name those records."""

from dataclasses import dataclass

from billing.accounts.models import Account, Carrier
from billing.factors.models import FactorReport
from billing.factors.services import report_methodology
from billing.invoices.models import Invoice
from billing.orders.models import ServiceOrder
from disputes.models import Dispute
from tests.support.telco import call, day

SECRETS = ("Northwind", "CT-5101", "ETC-000001", "PRIVATE", "2035550199")

_MODEL_BY_ARGUMENT = {
    "account_id": Account,
    "invoice_id": Invoice,
    "report_id": FactorReport,
    "dispute_id": Dispute,
    "order_id": ServiceOrder,
}


def furnished_tenant(telco):
    account = telco.account("CT-5101")
    report = telco.report(account, "2026-08-10", piu_originating=40)
    telco.import_calls(call("CT", called_number="2035550199"))
    [invoice] = telco.bill()
    records = [
        account.carrier,
        account,
        report,
        invoice,
        report_methodology(account=account, description="PRIVATE method", today=day("2026-09-06")),
        telco.dispute(invoice, "1.00", line=2, claim_number="PRIVATE-1"),
        telco.order(account, pon="PRIVATE-2"),
    ]
    return {type(record): record for record in records}


def url_arguments(route, records):
    def value(name):
        if name == "number":
            return 1
        return records[route.view.cls.model if name == "pk" else _MODEL_BY_ARGUMENT[name]].pk

    return {name: value(name) for name in route.arguments}


@dataclass
class Bodies:
    by_route: dict
    """For each route that creates something: the field that names the tenant's record, and a valid body."""
    filters: list


def bodies_naming(records):
    account, invoice = records[Account].pk, records[Invoice].pk
    order = {
        "pon": "P2",
        "lata": "920",
        "direction": "two_way",
        "route": "direct",
        "office": "HRFRCTXADS0",
        "trunks": 2,
    }
    order |= {"piu": 50, "contact_name": "Planning", "contact_phone": "860-555-0100"}
    claim = {"lines": [{"line": 2, "amount": "1.00"}], "reason": "other", "explanation": "Wrong."}
    return Bodies(
        {
            "api:factor-report-list": ("account", {"account": account, "piu_originating": 1}),
            "api:methodology-report-list": ("account", {"account": account, "description": "Sampled."}),
            "api:dispute-list": ("invoice", {"invoice": invoice, **claim}),
            "api:order-list": ("account", {"account": account, **order}),
        },
        [{"account": account, "invoice": invoice, "carrier": records[Carrier].pk}, {"account": "CT-5101"}],
    )
