from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from django.db.models import Model
from pydantic import Field

from billing.accounts.models import Account, Company, Office
from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice
from tariffs.rules.calendar import format_day
from tariffs.schema.base import Day, Record

Month = Annotated[str, Field(pattern=r"^[12]\d{3}-(0[1-9]|1[0-2])$")]
Made = TypeVar("Made", bound=Model)


def month_named(text: str) -> date:
    return date.fromisoformat(f"{text}-01")


def office_named(clli: str) -> Office:
    office = Office.objects.filter(clli=clli).first()
    if office is None:
        raise RefusedError(f"There is no office {clli}.")
    return office


@dataclass
class World:
    folder: Path
    company: Company
    made: dict[str, Model] = field(default_factory=dict)
    """What each accepted event with an id made."""

    def made_by(self, event_id: str, model: type[Made]) -> Made:
        if event_id not in self.made:
            raise RefusedError(f"Event {event_id} was refused, so there is no such {model._meta.verbose_name}.")
        if not isinstance(self.made[event_id], model):
            raise RefusedError(f"Event {event_id} made no {model._meta.verbose_name}.")
        return model._default_manager.get(pk=self.made[event_id].pk)


@dataclass(frozen=True)
class Outcome:
    made: Model
    facts: Mapping[str, Any] = field(default_factory=dict)


class Event(Record):
    refers_to: ClassVar[Mapping[str, str | tuple[str, ...]]] = {}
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
        for key, named in self.refers_to.items():
            actions = (named,) if isinstance(named, str) else named
            if actions_by_id.get(getattr(self, key)) not in actions:
                yield key, f"no earlier {' or '.join(actions)} event has the id {getattr(self, key)}"

    def given(self, *but: str) -> dict[str, Any]:
        """The action's own keys that have a value, as a service's arguments, with today's date."""
        others = {"date", "action", "id", "account", *self.refers_to, *but}
        return {"today": self.date, **self.model_dump(exclude=others, exclude_none=True)}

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
        invoice = self.open_account().invoices.filter(month=month_named(month)).first()
        if invoice is None:
            raise RefusedError(f"Account {self.account} has no bill for {month}.")
        return invoice
