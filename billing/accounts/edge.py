from typing import Any

from django.http import HttpRequest

from billing.accounts.models import Account


def acting(request: HttpRequest, account: Account) -> dict[str, Any]:
    """The arguments that every service takes from a page, the admin or the API."""
    return {"today": account.today(), "by": str(request.user)}
