from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.accounts.models import Office
from billing.contracts.services import agree_rate
from billing.factors.services import report_factors
from tariffs.vocabulary import Factor
from tests.support.retail import shop
from tests.support.telco import END_OFFICES, call, day

TOLL_FREE = {"called_number": "8005550110"}
SECOND = "PHLAPAXBDS0"


@pytest.fixture
def account(telco, on):
    """1,000 unknown minutes at a PIU of 40: 400 × $0.002406 and 600 × $0.0172463, and 6% of tax."""
    on("2026-09-10")
    account = telco.account()
    account.taxes.create(name="Sales tax", percent=6)
    telco.report(account, "2026-08-10", piu_originating=40)
    telco.import_calls(call(called_number="", start_time="2026-07-03T09:00:00"))
    return account


def effect(telco, account, **typed):
    response = telco.client(account.carrier).get(reverse("api:factor-effect-detail", args=[account.pk]), typed)
    return response.json()["last_bill"] if response.status_code == 200 else response


def panel(telco, account, **typed):
    return telco.client(account.carrier, "read_only").get(reverse("factor-effect", args=[account.pk]), typed).text


def amounts(row):
    return row["billed"], row["would_have_been"], row["difference"]


def test_the_last_bill_is_rated_again_by_jurisdiction_with_tax(telco, account):
    telco.bill()
    found = effect(telco, account, piu_originating=90)
    assert [amounts(row) for row in (*found["usage"], found["tax"], found["total"])] == [
        ("0.96", "2.17", "1.21"),
        ("10.35", "1.72", "-8.63"),
        ("0.00", "0.00", "0.00"),
        ("0.68", "0.23", "-0.45"),
        ("11.99", "4.12", "-7.87"),
    ]
    assert found["tried"] == [{"factor": "piu_originating", "percent": 90, "billed_at": [40], "kept_at": []}]
    assert "would have been $7.87 lower" in panel(telco, account, piu_originating=90)


def test_it_agrees_with_a_real_bill_at_those_values(telco, on):
    on("2026-09-10")
    tried, real = telco.account("CT-5101"), telco.account("CT-5102")
    values = {"piu_originating": 13, "piu_terminating": 77, "piu_toll_free": 31, "pvu_a": 21}
    telco.report(real, "2026-08-10", **values)
    kinds = ({"called_number": ""}, {"direction": "T", "calling_number": "", "route": "tandem"}, TOLL_FREE)
    telco.import_calls(*(call("CT", cic=cic, **kind) for cic in ("5101", "5102") for kind in kinds))
    telco.bill()
    total = effect(telco, tried, **values)["total"]
    assert Decimal(total["would_have_been"]) * 100 == real.invoices.get().current_charges_cents
    assert Decimal(total["billed"]) * 100 == tried.invoices.get().current_charges_cents != 0
    assert total["difference"] != "0.00"


def test_unchanged_values_move_nothing_even_after_a_rate_is_corrected(telco, account):
    telco.bill()
    assert amounts(effect(telco, account, piu_originating=40)["total"]) == ("11.99", "11.99", "0.00")
    period = {"first_day": day("2026-07-01"), "last_day": day("2026-12-31")}
    agree_rate(account=account, element="originating_access", rate=Decimal("0.01"), reference="C-1", **period)
    found = effect(telco, account, piu_originating=40)
    assert (amounts(found["total"]), found["corrected"]) == (("7.38", "7.38", "0.00"), "-4.61")
    assert "corrections of -$4.61" in panel(telco, account, piu_originating=40)


def test_a_narrower_value_wins_unless_it_is_replaced_or_is_the_one_tried(telco, account):
    office = telco.office(SECOND, tandem=telco.tandem, territory="verizon-pennsylvania")
    report_factors(account=account, values={Factor.PIU_ORIGINATING: 40}, office=office, today=day("2026-08-10"))
    telco.import_calls(call(called_number="", start_time="2026-07-03T09:00:00", end_office=SECOND))
    telco.bill("2026-11-05")

    def intrastate(**typed):
        return effect(telco, account, piu_originating=90, **typed)["usage"][1]["would_have_been_minutes"]

    assert (intrastate(), intrastate(office=SECOND), intrastate(replaces_narrowed=True)) == (700, 700, 200)
    assert f"still holds at {SECOND}" in panel(telco, account, piu_originating=90)


def test_a_value_for_a_lata_reaches_only_its_offices(telco, on):
    on("2026-09-10")
    Office.objects.filter(clli=END_OFFICES["CT"]).update(lata="920")
    telco.office("HRFRCTXBDS0", tandem=telco.tandem, lata="132")
    account = telco.account("CT-5101")
    telco.import_calls(call("CT", called_number=""), call("CT", called_number="", end_office="HRFRCTXBDS0"))
    telco.bill()
    assert effect(telco, account, piu_originating=100, lata="132")["usage"][0]["would_have_been_minutes"] == 1500
    assert "takes values for one of" in effect(telco, account, piu_originating=1, lata="999").json()["lata"][0]


def test_no_bill_half_typed_values_and_retail_accounts_get_a_plain_answer(telco, account):
    assert effect(telco, account, piu_originating=1) is None
    assert "no bill with usage yet" in panel(telco, account, piu_originating=1)
    telco.bill()
    assert "Enter a value" in panel(telco, account, piu_originating="")
    for typed in ("-", "101", "4.5", "\0", "9" * 5000):
        assert "PIU originating: Enter a whole number" in panel(telco, account, piu_originating=typed, pvu_a=5)
        assert effect(telco, account, piu_originating=typed).status_code == 400
    assert "offices." in panel(telco, account, piu_originating=1, office="NOWHERE")
    assert "Not a field" in effect(telco, account, piu=1).text
    assert "takes no PVU-A" in panel(telco, telco.account("VA-5101"), pvu_a=1)
    assert effect(telco, shop(telco)).status_code == 404


def test_it_only_reads(telco, account):
    telco.bill()
    client = telco.client(account.carrier)
    client.get(reverse("factors"))
    with CaptureQueriesContext(connection) as queries:
        client.get(reverse("factor-effect", args=[account.pk]), {"piu_originating": 90})
    ours = [
        query["sql"] for query in queries if "django_session" not in query["sql"] and "SAVEPOINT" not in query["sql"]
    ]
    assert ours
    assert [sql for sql in ours if not sql.startswith("SELECT") or "FOR UPDATE" in sql] == []


def test_the_preview_button_keeps_what_was_typed_and_files_nothing(telco, account):
    telco.bill()
    typed = {"piu_originating": 90, "basis": "Our study", "preview": "", "studies": ContentFile(b"x", "study.txt")}
    page = telco.client(account.carrier).post(reverse("factors-new", args=[account.pk]), typed).text
    for shown in ("$7.87 lower", 'value="90"', "Our study", "Choose your files again"):
        assert shown in page
    assert account.factor_reports.count() == 1
