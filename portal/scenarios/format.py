"""A scenario file: a company's history as data. docs/scenarios.md describes it."""

from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError

from billing.accounts.models import DEFAULT_INTERSTATE_TARIFF
from portal.scenarios.actions import AnyEvent
from tariffs.schema.base import Day, Record
from tariffs.yamlfile import Place, YamlFile, YamlFileError, read_yaml


class ScenarioError(Exception):
    """The file cannot be understood. The message names the place."""


class DepositRateEntry(Record):
    state: str
    start: Day = Field(alias="from")
    percent: Decimal


class CompanyEntry(Record):
    name: str
    pvu_b: int
    invoice_prefix: str = "INV"
    ocn: str = ""
    remit_to: str = ""
    billing_email: str = ""
    billing_phone: str = ""
    deposit_rates: list[DepositRateEntry] = Field(default_factory=list)


class CarrierEntry(Record):
    name: str
    acna: str = ""
    address: str = ""
    billing_email: str = ""


class OfficeEntry(Record):
    clli: str
    state: str
    v: int
    h: int
    tandem: str | None = None
    host: str | None = None
    territory: str = ""
    billing_percent: Decimal = Decimal(100)
    tandem_count: int = 1
    lata: str = ""
    intermediate: bool = False
    time_zone: str = ""
    prefixes: list[str] = Field(default_factory=list)


class TrunkEntry(Record):
    field: str = "trunk"
    pattern: str
    cic: str = ""
    office: str | None = None
    direction: str = ""
    route: str = ""
    not_access: bool = False


class SourceEntry(Record):
    name: str
    format: str
    time_zone: str = ""
    day_first: bool = False
    originating_seconds: str = "answered"
    terminating_seconds: str = "answered"
    has_header: bool = True
    duration_unit: str = "seconds"
    mapping: dict[str, str | int] = Field(default_factory=dict)
    sample: str = ""
    trunks: list[TrunkEntry] = Field(default_factory=list)


class TaxEntry(Record):
    name: str
    percent: Decimal
    local: bool = False


class AccountEntry(Record):
    number: str
    carrier: str
    tariff: str
    opened: Day
    bill_day: int
    cic: str = ""
    interstate_tariff: str = DEFAULT_INTERSTATE_TARIFF
    supplement: str = ""
    territory: str = ""
    exchange: str = ""
    rate_group: str = ""
    serving_wire_center: str | None = None
    options: list[str] = Field(default_factory=list)
    state_government: bool = False
    taxes: list[TaxEntry] = Field(default_factory=list)


class History(Record):
    company: CompanyEntry
    carriers: list[CarrierEntry] = Field(default_factory=list)
    offices: list[OfficeEntry] = Field(default_factory=list)
    sources: list[SourceEntry] = Field(default_factory=list)
    accounts: list[AccountEntry] = Field(default_factory=list)
    events: list[Annotated[AnyEvent, Field(discriminator="action")]] = Field(default_factory=list)
    until: Day


class Scenario:
    def __init__(self, path: Path) -> None:
        try:
            self.file: YamlFile = read_yaml(path)
            self.history = History.model_validate(_without_nulls(self.file.data))
        except YamlFileError as error:
            raise ScenarioError(str(error)) from error
        except ValidationError as error:
            raise ScenarioError(self.file.problems(error)) from error
        self.folder = path.parent
        if problems := [self.file.problem(*found) for found in (*self._entry_problems(), *self._event_problems())]:
            raise ScenarioError("\n".join(problems))

    def _entry_problems(self) -> Iterator[tuple[Place, str]]:
        history = self.history
        offices = {None, *(office.clli for office in history.offices)}
        for index, office in enumerate(history.offices):
            for key in ("tandem", "host"):
                if (clli := getattr(office, key)) not in offices:
                    yield ("offices", index, key), f"there is no office {clli}"
        for index, account in enumerate(history.accounts):
            if account.serving_wire_center not in offices:
                yield ("accounts", index, "serving_wire_center"), f"there is no office {account.serving_wire_center}"

    def _event_problems(self) -> Iterator[tuple[Place, str]]:
        history = self.history
        accounts = {account.number for account in history.accounts}
        actions_by_id: dict[str, str] = {}
        for index, event in enumerate(history.events):
            if index and event.date < history.events[index - 1].date:
                yield ("events", index, "date"), "events must be in date order"
            if event.date > history.until:
                yield ("events", index, "date"), f"this is after the last day, {history.until}"
            for key, message in event.problems(accounts=accounts, actions_by_id=actions_by_id, folder=self.folder):
                yield ("events", index, key), message
            if event.id in actions_by_id:
                yield ("events", index, "id"), f"{event.id} is already the id of another event"
            if event.id:
                actions_by_id[event.id] = event.action


def _without_nulls(data: Any) -> Any:
    """A key with no value means the same as no key."""
    if isinstance(data, dict):
        return {key: _without_nulls(value) for key, value in data.items() if value is not None}
    return [_without_nulls(item) for item in data] if isinstance(data, list) else data
