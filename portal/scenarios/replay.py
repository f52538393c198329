"""Lives through a scenario day by day."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction

from billing.accounts import services as accounts
from billing.accounts.models import Account, Carrier, Company, DepositRate, Office, Tax
from billing.audits.services import give_overdue_notices
from billing.collections.services import pursue_overdue
from billing.common.catalog import pinned_catalog
from billing.common.jobs import replaying
from billing.common.refusals import RefusedError, save_valid
from billing.factors.services import send_methodology_notices
from billing.invoices.models import BillFailure
from billing.invoices.services import run_bills
from billing.orders.deadlines import enforce_order_deadlines
from billing.orders.models import ServiceOrder
from billing.usage.models import CallSource, Trunk
from billing.usage.services import release_held_calls
from billing.volume.services import review_volumes
from portal.scenarios.actions.base import Event, World, office_named
from portal.scenarios.format import AccountEntry, Scenario, ScenarioError, SourceEntry
from tariffs.errors import TariffError
from tariffs.rules.calendar import ONE_DAY


@dataclass
class Replayed:
    events: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The outcome of each event that has an id."""
    warnings: list[str] = field(default_factory=list)
    """Refusals that would otherwise go unseen, and accounts left unbilled."""
    orders: list[dict[str, Any]] = field(default_factory=list)
    """Where each order stands on the last day."""


def replay(scenario: Scenario) -> Replayed:
    """In one transaction, so that a scenario that turns out wrong halfway leaves nothing behind."""
    with replaying(), pinned_catalog(), transaction.atomic():
        if Account.objects.exists():
            raise ScenarioError("The database already holds accounts. A scenario needs one that has none.")
        return _Replay(scenario).run()


def _add_source(entry: SourceEntry) -> None:
    save_valid(source := CallSource(**entry.model_dump(exclude={"trunks"})))
    for position, trunk in enumerate(entry.trunks, start=1):
        office = office_named(trunk.office) if trunk.office else None
        save_valid(Trunk(source=source, position=position, office=office, **trunk.model_dump(exclude={"office"})))


class _Replay:
    def __init__(self, scenario: Scenario) -> None:
        self.file, self.history = scenario.file, scenario.history
        self.world = World(scenario.folder, self._set_up())
        self.result = Replayed()

    def run(self) -> Replayed:
        company = self.world.company
        self._try_accounts(company)
        events: dict[date, list[int]] = defaultdict(list)
        for index, event in enumerate(self.history.events):
            events[event.date].append(index)
        day = min([self.history.until, *events, *(account.opened for account in self.history.accounts)])
        while day <= self.history.until:
            send_methodology_notices(now=day)
            enforce_order_deadlines(now=day)
            give_overdue_notices(now=day)
            if day.timetuple().tm_yday == 1:
                review_volumes(now=day)
            run_bills(now=day)
            pursue_overdue(now=day)
            if opening := [account for account in self.history.accounts if account.opened == day]:
                for entry in opening:
                    self._open(entry, company)
                release_held_calls()
            for index in events[day]:
                self._happen(self.history.events[index], index)
            day += ONE_DAY
        self.result.warnings += [f"{each.account} was not billed: {each.cause}" for each in BillFailure.objects.all()]
        self.result.orders = [
            {
                "account": each.account.number,
                "pon": each.pon,
                "status": each.status,
                "trunks": each.trunks,
                "billed_from": each.billed_from and str(each.billed_from),
            }
            for each in ServiceOrder.objects.select_related("account").order_by("pk")
        ]
        return self.result

    @contextmanager
    def _at(self, *place: str | int) -> Iterator[None]:
        try:
            yield
        except RefusedError as refusal:
            raise ScenarioError(self.file.problem(place, str(refusal))) from refusal

    def _set_up(self) -> Company:
        company = Company(**self.history.company.model_dump(exclude={"deposit_rates"}))
        with self._at("company"):
            save_valid(company)
            for rate in self.history.company.deposit_rates:
                save_valid(DepositRate(company=company, **rate.model_dump()))
        for index, carrier in enumerate(self.history.carriers):
            with self._at("carriers", index):
                save_valid(Carrier(**carrier.model_dump()))
        offices = {}
        for index, entry in enumerate(self.history.offices):
            with self._at("offices", index):
                office = Office(company=company, **entry.model_dump(exclude={"tandem", "host"}))
                offices[entry.clli] = accounts.save_office(office=office)
        for index, entry in enumerate(self.history.offices):
            office = offices[entry.clli]
            office.tandem, office.host = offices.get(entry.tandem or ""), offices.get(entry.host or "")
            with self._at("offices", index):
                accounts.save_office(office=office)
        for index, source in enumerate(self.history.sources):
            with self._at("sources", index):
                _add_source(source)
        return company

    def _try_accounts(self, company: Company) -> None:
        """Finds a wrong account at once, and not on the day that it opens."""
        with transaction.atomic():
            for index, entry in enumerate(self.history.accounts):
                with self._at("accounts", index):
                    self._open(entry, company)
            transaction.set_rollback(True)

    def _open(self, entry: AccountEntry, company: Company) -> None:
        carrier = Carrier.objects.filter(name=entry.carrier).first() or Carrier(name=entry.carrier)
        save_valid(carrier)
        account = accounts.open_account(
            company=company,
            carrier=carrier,
            tariff_code=entry.tariff,
            interstate_tariff_code=entry.interstate_tariff,
            supplement_code=entry.supplement,
            serving_wire_center=Office.objects.filter(clli=entry.serving_wire_center).first(),
            **entry.model_dump(
                exclude={"carrier", "tariff", "interstate_tariff", "supplement", "serving_wire_center", "taxes"}
            ),
        )
        for tax in entry.taxes:
            save_valid(Tax(account=account, **tax.model_dump()))

    def _happen(self, event: Event, index: int) -> None:
        try:
            outcome = event.run(self.world)
        except (RefusedError, TariffError) as refusal:
            if event.id:
                self.result.events[event.id] = {"outcome": "refused", "reason": str(refusal)}
            else:
                self.result.warnings.append(self.file.problem(("events", index), f"refused: {refusal}"))
            return
        if event.id:
            self.world.made[event.id] = outcome.made
            self.result.events[event.id] = {"outcome": "accepted", **outcome.facts}
