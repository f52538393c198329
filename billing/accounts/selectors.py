from collections.abc import Mapping

from billing.accounts.models import Account
from billing.common.refusals import RefusedError


def account_numbered(text: str, by_number: Mapping[str, Account]) -> Account:
    """For a BAN in a spreadsheet, where its case may have changed."""
    if text in by_number:
        return by_number[text]
    alike = [account for number, account in by_number.items() if number.upper() == text.upper()]
    if len(alike) != 1:
        raise RefusedError(f"There is no account {text[:40]}." if text else "The BAN is missing.")
    return alike[0]
