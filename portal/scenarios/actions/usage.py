from decimal import Decimal
from typing import ClassVar, Literal

from billing.factors.services import report_factors, report_methodology
from billing.usage.models import CallImport
from billing.usage.selectors import source_named
from billing.usage.services import import_calls
from billing.usage.withdrawing import withdraw_import
from portal.scenarios.actions.base import AccountEvent, Event, Outcome, World, office_named
from tariffs.vocabulary import Factor


class ImportCalls(Event):
    action: Literal["import_calls", "import_retail_calls"]
    file: str
    source: str = ""

    def run(self, world: World) -> Outcome:
        source = source_named(self.source) if self.source else None
        done = import_calls(path=world.folder / self.file, now=self.date, source=source)
        counts = ("read", "accepted", "duplicate", "rejected", "held")
        return Outcome(done, {name: getattr(done, name) for name in counts})


class WithdrawImport(Event):
    refers_to: ClassVar = {"call_import": ("import_calls", "import_retail_calls")}

    action: Literal["withdraw_import"]
    call_import: str
    reason: str = "Withdrawn in a scenario."

    def run(self, world: World) -> Outcome:
        call_import = world.made_by(self.call_import, CallImport)
        withdraw_import(call_import=call_import, **self.given())
        return Outcome(call_import)


class ReportFactors(AccountEvent):
    action: Literal["report_factors"]
    piu_originating: Decimal | None = None
    piu_terminating: Decimal | None = None
    piu_toll_free: Decimal | None = None
    pvu_a: Decimal | None = None
    basis: str = ""
    lata: str = ""
    office: str | None = None
    replaces_narrowed: bool = False

    def run(self, world: World) -> Outcome:
        values = {factor: percent for factor in Factor if (percent := getattr(self, factor)) is not None}
        return Outcome(
            report_factors(
                account=self.open_account(),
                values=values,
                office=office_named(self.office) if self.office else None,
                **self.given("office", *Factor),
            )
        )


class ReportMethodology(AccountEvent):
    action: Literal["report_methodology"]
    description: str = "Reported in a scenario."

    def run(self, world: World) -> Outcome:
        return Outcome(report_methodology(account=self.open_account(), description=self.description, today=self.date))
