"""Billing name and address requests, and their answers."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.http import StreamingHttpResponse

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed, refuse_impossible_receipt
from billing.charges.pricing import offered
from billing.charges.services import add_charge
from billing.common.call_detail import as_call_detail
from billing.common.csv_export import csv_download, rows_as_csv
from billing.common.refusals import RefusedError, entered_text
from billing.common.tables import Columns
from billing.common.tables.cells import read_every_row, read_telephone_number, uploaded_table
from billing.subscribers import signals
from billing.subscribers.models import NameRequest
from tariffs.rules.calendar import add_business_days
from tariffs.schema.orders import BillingNameTerms

MOST_NUMBERS = 1000
ANSWER_COLUMNS = Columns(
    required=("telephone_number", "name", "address"),
    other_names={"number": "telephone_number", "ani": "telephone_number"},
)


def unanswered() -> QuerySet[NameRequest]:
    return NameRequest.objects.filter(answered=None)


def _terms(account: Account, day: date) -> BillingNameTerms:
    if account.access_tariff.billing_name_requests is None:
        raise RefusedError(
            f"The tariff of account {account} offers no billing name and address service.", field="account"
        )
    return account.access_tariff.billing_name_requests.on(day)


def split_numbers(text: str) -> list[str]:
    return [each.strip() for each in re.split(r"[\n,;\t]", text) if each.strip()]


@transaction.atomic
def request_names(
    *,
    account: Account,
    numbers: Iterable[str],
    recipient: str,
    today: date,
    mechanized: bool = True,
    received: date | None = None,
    by: str = "",
) -> NameRequest:
    """One through the portal or the API is mechanized. Staff give `received` for one that came by letter."""
    account, received = lock_account(account), received or today
    refuse_if_closed(account)
    refuse_impossible_receipt(account, received=received, today=today)
    terms = _terms(account, received)
    try:
        wanted = list(dict.fromkeys(map(read_telephone_number, numbers)))
    except RefusedError as refusal:
        raise RefusedError(str(refusal), field="numbers") from refusal
    if not 1 <= len(wanted) <= MOST_NUMBERS:
        raise RefusedError(f"Give 1 to {MOST_NUMBERS:,} numbers.", field="numbers")
    request = account.name_requests.create(
        numbers=wanted,
        recipient=entered_text(
            recipient, field="recipient", asking="Name the person who may receive the answer, with an address."
        )[:200],
        mechanized=mechanized,
        received=received,
        requested_by=by,
        due=add_business_days(
            account.tariff, received, terms.mechanized_business_days if mechanized else terms.business_days
        ),
        section=terms.section,
    )
    signals.names_requested.send(NameRequest, instance=request)
    return request


@transaction.atomic
def answer_names(
    *, request: NameRequest, answers: Mapping[str, Mapping[str, str]], today: date, by: str = ""
) -> NameRequest:
    """`answers` has a `name` and an `address` by number.

    Every number is charged, found or not; a corrected answer is free.
    """
    account = lock_account(request.account)
    request = NameRequest.objects.get(pk=request.pk)
    if unasked := sorted(set(answers) - set(request.numbers)):
        raise RefusedError(f"The carrier did not ask for {', '.join(unasked[:10])}.", field="file")
    terms, note = _terms(account, request.received), str(request).lower()
    first = not account.name_requests.exclude(answered=None).exists()
    for element, quantity in ((terms.establishment_charge, int(first)), (terms.number_charge, len(request.numbers))):
        if quantity and not request.answered and element in offered(account, "occurrence"):
            add_charge(account=account, element=element, quantity=quantity, note=note, today=today, by=by)
    request.answers = {
        number: {"name": each["name"], "address": each["address"]} for number, each in answers.items() if each["name"]
    }
    request.answered, request.answered_by = request.answered or today, by
    request.save()
    signals.names_answered.send(NameRequest, instance=request)
    return request


def read_answers(upload: "File[Any]") -> dict[str, dict[str, str]]:
    answers: dict[str, dict[str, str]] = {}

    def read(cells: Mapping[str, Any]) -> None:
        answer = {"name": cells["name"][:200], "address": cells["address"][:400]}
        if answers.setdefault(read_telephone_number(cells["telephone_number"]), answer) != answer:
            raise RefusedError("An earlier row gives this number another name or address.")

    read_every_row(uploaded_table(upload, ANSWER_COLUMNS, most_rows=MOST_NUMBERS, strict=True), read)
    return answers


def results_download(request: NameRequest) -> StreamingHttpResponse:
    rows = ([each[column] for column in ANSWER_COLUMNS.names] for each in request.results)
    name = f"billing-names-{request.pk}.csv"
    download = csv_download(rows_as_csv(ANSWER_COLUMNS.names, rows), name)
    return as_call_detail(download, name, carrier_id=request.account.carrier_id)
