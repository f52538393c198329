"""Choosing one of a carrier's accounts."""

from django.utils.html import escape
from django.utils.safestring import SafeString

from billing.accounts.models import Account
from portal.pages.base import CarrierRequest, remembered
from portal.pages.list_columns import link_to
from portal.pages.list_filters import Choice

MOST_AS_LINKS = 8


def account_choice(request: CarrierRequest, path: str = "account__number", *, retail: bool | None = None) -> Choice:
    """`?account=` takes an account's number. `retail` keeps to one kind of account."""
    numbers = remembered(request).accounts.numbers(retail=retail).values()
    return Choice("account", "Account", zip(numbers, numbers, strict=True), path)


def account_switch(request: CarrierRequest, route: str, current: Account) -> dict[str, object]:
    """For parts/account_switch.html: links to a few accounts' pages on that route, or the options of many."""
    numbers, address = remembered(request).accounts.numbers(), link_to(route, int)
    if len(numbers) <= MOST_AS_LINKS:
        return {"links": [(number, address(pk)) for pk, number in numbers.items()]}
    options = (f"<option{' selected' * (pk == current.pk)}>{escape(each)}</option>" for pk, each in numbers.items())
    return {"options": SafeString("".join(options))}


def chosen_account(request: CarrierRequest) -> Account | None:
    """The one that `?account=` names, or else the first."""
    accounts, number = Account.objects.of(request.carrier), request.GET.get("account", "").replace("\0", "")
    return (accounts.filter(number=number).first() if number else None) or accounts.first()
