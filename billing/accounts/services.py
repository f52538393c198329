from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from billing.accounts.models import DEFAULT_INTERSTATE_TARIFF, Account, Carrier, Company, CompanyPvu, Office
from billing.accounts.signals import directory_changed
from billing.common.refusals import RefusedError, save_valid
from billing.common.stored_tariffs import look_again
from tariffs.rules.calendar import format_day


@transaction.atomic
def save_office(*, office: Office) -> Office:
    save_valid(office)
    directory_changed.send(Office)
    return office


@transaction.atomic
def save_account(*, account: Account) -> Account:
    save_valid(account)
    directory_changed.send(Account)
    return account


def open_account(
    *,
    company: Company,
    carrier: Carrier,
    number: str,
    tariff_code: str,
    opened: date,
    bill_day: int,
    cic: str = "",
    interstate_tariff_code: str = DEFAULT_INTERSTATE_TARIFF,
    serving_wire_center: Office | None = None,
    options: Sequence[str] = (),
    state_government: bool = False,
    supplement_code: str = "",
    territory: str = "",
    exchange: str = "",
    rate_group: str = "",
) -> Account:
    account = Account(
        company=company,
        carrier=carrier,
        number=number,
        tariff_code=tariff_code,
        interstate_tariff_code=interstate_tariff_code,
        opened=opened,
        bill_day=bill_day,
        cic=cic,
        serving_wire_center=serving_wire_center,
        options=list(options),
        state_government=state_government,
        supplement_code=supplement_code,
        territory=territory,
        exchange=exchange,
        rate_group=rate_group,
    )
    return save_account(account=account)


def lock_account(account: Account) -> Account:
    """Whatever changes an account's money or factors takes this first, so such changes happen one at a time.

    `no_key` lets an import add usage to the account meanwhile. On SQLite the transaction itself is the lock.
    """
    look_again()  # It may have to wait for staff who hold it to publish a tariff.
    return Account.objects.select_for_update(no_key=True).get(pk=account.pk)


def lock_accounts(accounts: QuerySet[Account]) -> list[Account]:
    """In one order, so that two requests for the same accounts cannot deadlock."""
    look_again()
    return list(accounts.order_by("pk").select_for_update(no_key=True, of=["self"]))


@transaction.atomic
def set_company_pvu(
    *, company: Company, percent: int, start: date, today: date, basis: str = "", by: str = ""
) -> CompanyPvu:
    """A second value for the same day replaces the first."""
    if start < today:
        raise RefusedError("A PVU-B is never back-billed, except by an audit. Choose today or later.", field="start")
    value = company.pvu_b_values.filter(start=start).first() or CompanyPvu(company=company, start=start)
    value.percent, value.basis, value.entered_by = percent, basis.strip(), by
    save_valid(value)
    return value


def refuse_impossible_receipt(account: Account, *, received: date, today: date, field: str = "received") -> None:
    if received > today:
        raise RefusedError("The date received cannot be in the future.", field=field)
    if received < account.opened:
        raise RefusedError(f"Account {account} opens on {format_day(account.opened)}.", field=field)


def refuse_if_closed(account: Account) -> None:
    if account.closed:
        raise RefusedError(f"Account {account} was closed on {format_day(account.closed)}.")
