from decimal import Decimal
from urllib.parse import urlsplit

from django.urls import reverse

from billing.charges.services import add_charge
from billing.contracts.services import agree_rate
from tests.support.filings import publish, upload, virginia
from tests.support.retail import import_retail, line, retail_call, shop
from tests.support.telco import NORTHWIND, call, day


def test_a_customer_reads_the_rates_of_any_day_with_its_own_contract(telco):
    account = telco.account("VA-5101")
    publish(upload(virginia("2027-01-01")))
    contract = {"first_day": day("2027-02-01"), "last_day": day("2027-02-28"), "reference": "ICB-7"}
    agree_rate(account=account, element="switched_access", rate=Decimal("0.03"), **contract)
    client = telco.client(account.carrier)

    def words(on):
        [state, _] = client.get(reverse("api:account-rates", args=[account.pk]), {"date": on}).json()
        [said] = [each["words"] for each in state["entries"] if each["key"] == "usage-switched_access"]
        assert said in client.get(reverse("rates", args=[account.pk]), {"date": on}).text
        return said

    assert (words("2026-12-31"), words("2027-01-01")) == ("$0.046293 a minute.", "$0.04 a minute.")
    assert words("2027-02-01").startswith("You pay $0.03")
    assert "Enter a valid date" in client.get(reverse("rates", args=[account.pk]), {"date": "soon"}).text


def test_each_invoice_line_leads_to_its_own_rate_or_term(telco, on):
    access, retail = telco.account(), shop(telco, carrier=NORTHWIND)
    telco.service(access, None, element="trunk_port"), line(retail)
    add_charge(account=retail, element="installation", quantity=4, today=day("2026-08-10"))
    telco.import_calls(call(), call(called_number="3125550110", route="tandem"))
    import_retail(telco, retail_call("intralata"))
    lines = [each for invoice in (*telco.bill(), *telco.bill("2026-11-05")) for each in invoice.lines.all()]
    assert {each.kind for each in lines} == {"usage", "calls", "recurring", "one_time", "late_charge"}

    on("2026-11-06")
    client = telco.client(access.carrier)
    for each in lines:
        url = client.get(reverse("line-rate", args=[each.invoice_id, each.number]))["Location"]
        row = client.get(url).text.partition(f'id="{urlsplit(url).fragment}"')[2].partition("</tr>")[0]
        assert f"§ {each.section}" in row, (each, url)
