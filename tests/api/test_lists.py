"""Every list route, found in the schema."""

import re
from decimal import Decimal
from functools import cache

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from drf_spectacular.generators import SchemaGenerator

from billing.accounts.models import Carrier
from billing.audits.services import open_audit, write_on_audit
from billing.charges.services import adjust_next_bill
from billing.contracts.services import agree_rate
from billing.deposits.services import take_deposit
from billing.factors.services import attach_studies, report_methodology
from billing.rerating.services import rerate
from billing.retail.services import order_additions
from billing.subscribers.models import PicChange
from billing.subscribers.names import request_names
from billing.subscribers.presubscription import count_lines, record_pic_changes
from disputes.models import OutageClaim
from disputes.outages import claim_outage
from disputes.spreadsheet import file_claims
from portal.api.rows import PlannedSerializer
from portal.memory.carriers import forget_everything
from tests.support.retail import FLAT, shop
from tests.support.telco import NORTHWIND, call, day
from tests.support.tenants import furnished_tenant

MONEY = re.compile(r"amount|balance|cents|charge$|credit|price|total|rate$|unpaid|upheld|withheld|offered|difference")
NOT_AMOUNTS = {"PicChange.charge"}


@cache
def schema():
    return SchemaGenerator().get_schema(public=True)


def list_routes():
    """Each with its parameters by name."""
    reads = {path: methods["get"] for path, methods in schema()["paths"].items() if "get" in methods}
    routes = {path: {each["name"]: each for each in read.get("parameters", ())} for path, read in reads.items()}
    return {path: parameters for path, parameters in routes.items() if "page" in parameters and "{" not in path}


@pytest.fixture
def api(telco, on):
    on("2026-10-10")
    return telco.client(furnished_tenant(telco)[Carrier])


def add_one_of_everything(telco, cic):
    account, today, claim = telco.account(f"CT-{cic}"), day("2026-09-10"), OutageClaim.objects.first()
    telco.report(account, "2026-08-10", piu_originating=40)
    telco.import_calls(call("CT", cic=cic))
    [invoice] = telco.bill()
    on_account, file = {"account": account, "today": today}, ContentFile(b"claim,invoice,amount,reason\nA,,,", "a.csv")
    telco.dispute(invoice, "1.00", line=2, attachments=[file])
    telco.pay(account, "1.00", today)
    telco.order(account, pon=cic)
    claim_outage(service=telco.service(account), start=claim.start, end=claim.end, now=today)
    file_claims(carrier=account.carrier, upload=file, now=claim.end)
    take_deposit(amount=Decimal(5), reference=cic, **on_account)
    adjust_next_bill(amount=Decimal(5), reason="More.", **on_account)
    report_methodology(description="Sampled.", **on_account)
    attach_studies(report=telco.report(account, today, piu_originating=90), studies=[file])
    audit = open_audit(subject="piu", first_month=today, last_month=today, reason="Why?", **on_account)
    write_on_audit(audit=audit, attachments=[file], today=today)
    days = {"first_day": day("2026-08-01"), "last_day": today}
    agree_rate(account=account, element="local_switching", rate=Decimal(1), reference=cic, **days)
    rerate(invoices=[invoice], reason="A contract.", today=today)
    on_account["account"] = telco.account(f"VA-{cic}", opened=today, bill_day=28)
    count_lines(month=today, lines=0, **on_account)
    change = PicChange(day=today, telephone_number=f"804555{cic}", first_selection=True, carrier_pays=False)
    record_pic_changes(changes=[change], **on_account)
    request_names(numbers=["2035550199"], recipient="Billing", **on_account)
    on_account["account"] = shop(telco, f"IA-{cic}", NORTHWIND, opened=today, bill_day=28)
    order_additions(quantities={FLAT: 1}, **on_account)


def test_a_lists_query_count_stays_as_its_rows_grow(telco, api):
    def measured(path):
        forget_everything()
        with CaptureQueriesContext(connection) as queries:
            rows = api.get(path).json()["count"]
        return rows, len(queries)

    api.get("/api/v1/")  # A token's first use may be recorded.
    before = {path: measured(path) for path in list_routes()}
    add_one_of_everything(telco, "0101")
    after = {path: measured(path) for path in before}
    assert len([path for path in before if after[path][0] > before[path][0]]) >= 23
    assert {path: (before[path], after[path]) for path in before if after[path][1] > before[path][1]} == {}


def test_every_ordering_sorts_every_row_and_every_filter_narrows(telco, api):
    add_one_of_everything(telco, "0101")
    matching_nothing = {"search": "zz-none", "account": 987654}
    for path, parameters in list_routes().items():
        everything = api.get(path).json()
        for choice in parameters.get("ordering", {}).get("schema", {}).get("enum", ()):
            rows, name = (
                api.get(path, {"ordering": choice, "page_size": 500}).json()["results"],
                choice.removeprefix("-"),
            )
            values = [row[name] for row in rows if row[name] is not None]
            values = [Decimal(each) if re.fullmatch(r"-?\d+\.\d\d", str(each)) else each for each in values]
            assert (len(rows), values) == (everything["count"], sorted(values, reverse=name != choice)), (path, choice)
        for name, parameter in parameters.items():
            if parameter["schema"].get("format") == "date":
                never = "2199-01-01" if name.endswith("from") else "1984-01-01"
                assert api.get(path, {name: never}).json()["count"] == 0, (path, name)
            elif name in matching_nothing:
                assert api.get(path, {name: matching_nothing[name]}).json()["count"] == 0, (path, name)


def test_filters_pick_the_rows_that_they_name(telco, api, on):
    add_one_of_everything(telco, "0101")

    def found(resource, field, **query):
        return [row[field] for row in api.get(f"/api/v1/{resource}/", query).json()["results"]]

    assert found("accounts", "number", state="ct", search="0101 example") == ["CT-0101"]
    assert found("accounts", "number", retail="true", is_closed="false") == ["IA-0101", "IA-1001"]
    assert found("accounts", "number", is_closed="true") == []
    assert found("invoices", "number", number="etc-000001", month="2026-09") == ["ETC-000001"]
    assert len(found("invoices", "id", date_from="2026-09-05", date_to="2026-09-05", disputable="true")) == 2
    [status] = set(found("invoices", "status"))
    assert (len(found("invoices", "id", status=status)), found("invoices", "id", status="no_charges")) == (2, [])
    assert found("disputes", "claim_number", search="private", reason="wrong_minutes") == ["PRIVATE-1"]
    assert (len(found("payments", "id", stands="true")), found("payments", "id", stands="false")) == (2, [])
    on("2036-01-01")
    assert (found("invoices", "id", disputable="true"), len(found("invoices", "id", disputable="false"))) == ([], 2)
    for wrong in ({"disputable": "ture"}, {"date_from": "09/05/2026"}, {"ordering": "secret"}, {"status": "late"}):
        response = api.get("/api/v1/invoices/", wrong)
        assert (response.status_code, list(response.json())) == (400, list(wrong))


def test_money_is_a_string_and_nothing_is_a_float():
    fields = {
        f"{name}.{field}": node
        for name, component in schema()["components"]["schemas"].items()
        for field, node in component.get("properties", {}).items()
    }
    money = {place: node for place, node in fields.items() if MONEY.search(place.partition(".")[2])}
    assert len(money) > 40
    assert {place for place, node in money.items() if node.get("type") == "integer"} <= NOT_AMOUNTS
    assert "'type': 'number'" not in str(schema())


def test_a_row_is_written_as_a_plain_model_serializer_would(api, monkeypatch):
    paths = [path for path in list_routes() if "audit-log" not in path]
    quick = [api.get(path).json() for path in paths]
    monkeypatch.delattr(PlannedSerializer, "to_representation")
    forget_everything()
    assert [api.get(path).json() for path in paths] == quick
