"""What every source of a carrier's deadlines starts from."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from billing.accounts.models import Account, Carrier
from portal.deadlines.kinds import CarrierKind as Kind
from portal.deadlines.kinds import Deadline


class Diary:
    def __init__(self, carrier: Carrier, accounts: list[Account]) -> None:
        self.carrier = carrier
        self.accounts = {account.pk: account for account in accounts}
        self.today = {account.pk: account.today() for account in accounts}
        self.earliest_today = min(self.today.values())

    def own(self, records: Any, through: str = "account") -> Any:
        """Leaves out an account that was opened since the accounts were read."""
        return records.filter(**{f"{through}__among": list(self.accounts)})

    def entry(self, kind: Kind, name: object, account_id: int, day: date, what: str, url: str, **more: Any) -> Deadline:
        days_left = (day - self.today[account_id]).days
        return Deadline(day, what, self.accounts[account_id], url, days_left, kind=kind, key=f"{kind}-{name}", **more)


def still_ahead(deadlines: Iterable[Deadline]) -> Iterator[Deadline]:
    return (each for each in deadlines if not each.overdue)
