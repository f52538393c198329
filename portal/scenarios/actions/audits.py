"""Audits, corrections and true-ups."""

from decimal import Decimal
from typing import Any, ClassVar, Literal

from pydantic import Field

from billing.accounts.services import save_office, set_company_pvu
from billing.audits import findings, services
from billing.audits.models import Audit, Subject
from billing.rerating.services import invoices_of, rerate
from portal.scenarios.actions.base import AccountEvent, Event, Month, Outcome, World, month_named, office_named
from tariffs.rules.money import as_dollars
from tariffs.schema.base import Day
from tariffs.vocabulary import Factor


def _difference(true_ups: Any) -> dict[str, str]:
    return {"difference": str(as_dollars(sum(each.cents for each in true_ups)))}


class SetPvuB(Event):
    action: Literal["set_pvu_b"]
    percent: int
    start: Day

    def run(self, world: World) -> Outcome:
        return Outcome(set_company_pvu(company=world.company, **self.given()))


class OpenAudit(AccountEvent):
    action: Literal["open_audit"]
    subject: Subject
    first_bill: Month
    last_bill: Month
    by_carrier: bool = False
    reason: str = "Opened in a scenario."

    def run(self, world: World) -> Outcome:
        months: dict[str, Any] = {
            "first_month": month_named(self.first_bill),
            "last_month": month_named(self.last_bill),
        }
        audit = services.open_audit(account=self.open_account(), **months, **self.given("first_bill", "last_bill"))
        return Outcome(audit, {"records_due": audit.records_due and str(audit.records_due)})


class _AuditEvent(Event):
    refers_to: ClassVar = {"audit": "open_audit"}

    audit: str


class ReceiveRecords(_AuditEvent):
    action: Literal["receive_records"]
    text: str = "The records came by post."

    def run(self, world: World) -> Outcome:
        return Outcome(
            services.write_on_audit(audit=world.made_by(self.audit, Audit), records=True, by_staff=True, **self.given())
        )


class RebillAudit(_AuditEvent):
    action: Literal["rebill_audit"]

    def run(self, world: World) -> Outcome:
        audit = world.made_by(self.audit, Audit)
        return Outcome(audit, _difference(findings.rebill_at_previous_piu(audit=audit, today=self.date)))


class CloseAudit(_AuditEvent):
    action: Literal["close_audit"]
    finding: str = "Closed in a scenario."
    piu_originating: int | None = None
    piu_terminating: int | None = None
    piu_toll_free: int | None = None
    pvu_a: int | None = None
    pvu_b: int | None = None
    for_future_bills: bool = True

    def run(self, world: World) -> Outcome:
        values = {factor: percent for factor in Factor if (percent := getattr(self, factor)) is not None}
        audit = findings.close_audit(audit=world.made_by(self.audit, Audit), values=values, **self.given(*Factor))
        return Outcome(audit, _difference(audit.true_ups.all()))


class CorrectOffice(Event):
    action: Literal["correct_office"]
    office: str
    v: int | None = None
    h: int | None = None
    territory: str | None = None
    billing_percent: Decimal | None = None
    tandem_count: int | None = None
    intermediate: bool | None = None

    def run(self, world: World) -> Outcome:
        office = office_named(self.office)
        for name, value in self.model_dump(exclude={"date", "action", "id", "office"}, exclude_none=True).items():
            setattr(office, name, value)
        return Outcome(save_office(office=office))


class Rerate(AccountEvent):
    action: Literal["rerate"]
    first_bill: Month
    last_bill: Month
    reason: str = "Re-rated in a scenario."
    billing_error: bool = True
    already_credited: dict[Month, Decimal] = Field(default_factory=dict)

    def run(self, world: World) -> Outcome:
        invoices = invoices_of([self.open_account()], month_named(self.first_bill), month_named(self.last_bill))
        true_ups = rerate(
            invoices=list(invoices),
            already_credited={self.invoice_of(month): amount for month, amount in self.already_credited.items()},
            **self.given("first_bill", "last_bill", "already_credited"),
        )
        return Outcome(true_ups[0], _difference(true_ups))
