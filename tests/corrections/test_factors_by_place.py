import io

import pytest
import xlsxwriter
from django.core.files.base import ContentFile

from billing.accounts.services import set_company_pvu
from billing.factors.services import attach_studies, report_factors, set_aside
from billing.factors.spreadsheet import report_from_sheet
from tariffs.vocabulary import Factor
from tests.support.books import refused
from tests.support.telco import BLUEBIRD, call, day


def pius(telco, month, state="PA", offices=("PHLAPAXADS0", "YORKPAXBDS0")):
    start = f"2026-{month - 1:02d}-03T09:00:00"
    telco.import_calls(
        *(call(state, direction="T", end_office=each, start_time=start) for each in offices), on=f"2026-{month:02d}-01"
    )
    groups = telco.bill(f"2026-{month:02d}-05")[0].groups
    return [groups.get(end_office=each).piu for each in offices]


def send(account, *rows, on="2026-08-20", header="BAN,LATA,End office,PIU terminating,PVU-A"):
    return report_from_sheet(
        carrier=account.carrier, upload=ContentFile("\n".join([header, *rows]).encode(), "f.csv"), now=day(on)
    )


def test_an_offices_value_wins_over_a_newer_one_for_the_account_until_it_is_replaced(telco):
    account = telco.account()
    telco.office("YORKPAXBDS0")
    send(account, "PA-5101,,yorkpaxbds0,70%,", "PA-5101,,,30,", "PA-5101,,PHLAPAXADS0,,")
    assert pius(telco, 9) == [30, 70]
    telco.report(account, "2026-10-01", piu_terminating=33)
    telco.bill("2026-10-05")
    assert pius(telco, 11) == [33, 70]
    report_factors(
        account=account, values={Factor.PIU_TERMINATING: 35}, replaces_narrowed=True, today=day("2026-10-20")
    )
    assert pius(telco, 12) == [35, 35]


def test_connecticut_narrows_by_lata(telco):
    account = telco.account("CT-5101")
    telco.office("GNWCCTXBDS0", lata="132")
    send(account, "CT-5101,132,,70,")
    assert pius(telco, 9, "CT", ("HRFRCTXADS0", "GNWCCTXBDS0")) == [50, 70]
    with refused("takes values for one of: the whole account, LATA 132"):
        send(account, "CT-5101,,GNWCCTXBDS0,70,")


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("VA-5101,,,40,10", "Line 3: The tariff of account VA-5101 takes no PVU-A"),
        ("PA-0522,,,40,", "There is no account PA-0522"),
        ("VA-5101,,,0.4,", "formatted as a percentage"),
        ("VA-5101,,,101,", "whole number from 0 to 100"),
        ("PA-5101,,,41,", "two rows for the whole account"),
    ],
)
def test_one_wrong_row_refuses_the_sheet(telco, row, reason):
    account = telco.account()
    telco.account("VA-5101"), telco.account("PA-0522", BLUEBIRD)
    with refused(reason):
        send(account, "PA-5101,,,40,", row)


def test_a_factor_is_not_lost_to_a_strange_heading_or_to_a_workbooks_percent_format(telco):
    account = telco.account()
    with refused("Rename or remove Inbound PIU"):
        send(account, "PA-5101,40,20", header="BAN,Inbound PIU,PVU")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["ban", "piu_terminating"])
        sheet.write_row(1, 0, ["PA-5101", 1], workbook.add_format({"num_format": "0%"}))
    with refused("stores 100% as 1"):
        report_from_sheet(
            carrier=account.carrier, upload=ContentFile(content.getvalue(), "f.xlsx"), now=day("2026-08-20")
        )


def test_a_value_with_its_study_cannot_be_set_aside(telco):
    report = telco.report(telco.account(), "2026-08-10", pvu_a=40)
    attach_studies(report=report, studies=[ContentFile(b"A study", "study.txt")])
    with refused("only if it has none"):
        set_aside(value=report.values.get(), reason="No study.", today=day("2026-08-20"))


def test_a_bill_takes_the_pvu_b_of_its_own_date(telco):
    account, today = telco.account("CT-5101"), day("2026-09-01")
    with refused("never back-billed"):
        set_company_pvu(company=telco.company, percent=30, start=day("2026-08-31"), today=today)
    set_company_pvu(company=telco.company, percent=30, start=day("2026-09-06"), today=today)
    telco.import_calls(call("CT"), call("CT", start_time="2026-09-01T09:00:00"))
    telco.bill_until(account, "2026-10-05")
    assert [each.groups.get().pvu_b for each in account.invoices.order_by("month")] == [10, 30]
