from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from django.db.models import Model
from pydantic import Field

from billing.accounts.models import Account, Company
from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice
from tariffs.rules.calendar import format_day
from tariffs.schema.base import Day, Record

Month = Annotated[str, Field(pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$")]
Made = TypeVar("Made", bound=Model)


@dataclass
class World:
    folder: Path
    company: Company
    made: dict[str, Model] = field(default_factory=dict)
    """What each accepted event with an id made."""

    def made_by(self, event_id: str, model: type[Made]) -> Made:
        if event_id not in self.made:
            raise RefusedError(f"Event {event_id} was refused, so there is no such {model._meta.verbose_name}.")
        return model._default_manager.get(pk=self.made[event_id].pk)


@dataclass(frozen=True)
class Outcome:
    made: Model
    facts: Mapping[str, Any] = field(default_factory=dict)


class Event(Record):
    refers_to: ClassVar[Mapping[str, str]] = {}
    """Fields that hold an earlier event's id, and that event's action."""

    date: Day
    action: str
    id: str | None = None

    def problems(
        self, *, accounts: Collection[str], actions_by_id: Mapping[str, str], folder: Path
    ) -> Iterator[tuple[str, str]]:
        """What makes the file itself wrong, as opposed to a request that is refused."""
        if (number := getattr(self, "account", None)) is not None and number not in accounts:
            yield "account", f"there is no account {number}"
        if (name := getattr(self, "file", None)) is not None and not (folder / name).is_file():
            yield "file", f"there is no file {folder / name}"
        for key, action in self.refers_to.items():
            if actions_by_id.get(getattr(self, key)) != action:
                yield key, f"no earlier {action} event has the id {getattr(self, key)}"

    def run(self, world: World) -> Outcome:
        raise NotImplementedError


class AccountEvent(Event):
    account: str

    def open_account(self) -> Account:
        account = Account.objects.filter(number=self.account).first()
        if account is None:
            raise RefusedError(f"Account {self.account} is not open on {format_day(self.date)}.")
        return account

    def invoice_of(self, month: str) -> Invoice:
        invoice = self.open_account().invoices.filter(month=date.fromisoformat(f"{month}-01")).first()
        if invoice is None:
            raise RefusedError(f"Account {self.account} has no bill for {month}.")
        return invoice
