"""Fills an empty database with the offices and accounts that the generated calls belong to."""

from datetime import date

from benchmarks.traffic import LINES_ON_AN_ACCOUNT, OFFICES, RETAIL_ACCOUNTS, STATES, cic, line_number, own_area_code
from billing.accounts.models import Carrier, Company, Office
from billing.accounts.services import open_account, save_office
from billing.charges.services import start_service


def set_up_company(opened: date) -> None:
    company = Company.objects.create(name="Example Telephone Company", invoice_prefix="ETC", pvu_b=10)
    tandems = {
        state: save_office(
            office=Office(company=company, clli=f"BNCH{state.code}XT01T", state=state.code, v=5500, h=2900)
        )
        for state in STATES
    }
    for number, (clli, state) in enumerate(OFFICES):
        place = {"v": 5400 + 7 * number, "h": 2850, "tandem": tandems[state], "territory": state.territory}
        prefixes = [f"{own_area_code(number)}555"]
        save_office(office=Office(company=company, clli=clli, state=state.code, prefixes=prefixes, **place))
    for state in STATES:
        for number in range(state.accounts):
            open_account(
                company=company,
                carrier=Carrier.objects.get_or_create(name=f"Example Carrier {number}")[0],
                number=f"{state.code}-{cic(number)}",
                cic=cic(number),
                tariff_code=state.tariff,
                opened=opened,
                bill_day=5,
            )


def set_up_businesses(opened: date) -> None:
    company = Company.objects.create(name="Example Telephone Company", invoice_prefix="ETC", pvu_b=10)
    for number in range(RETAIL_ACCOUNTS):
        account = open_account(
            company=company,
            carrier=Carrier.objects.create(name=f"Example Business {number}"),
            number=f"IA-{number}",
            tariff_code="granite-ia",
            territory="qwest",
            opened=opened,
            bill_day=5,
        )
        for place in range(number * LINES_ON_AN_ACCOUNT, (number + 1) * LINES_ON_AN_ACCOUNT):
            element = "business_measured_rate_line" if place % 2 else "business_flat_rate_line_single"
            start_service(account=account, element=element, quantity=1, label=line_number(place), today=opened)
