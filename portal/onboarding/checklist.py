"""The steps from an empty database to the first bill, as one of the staff may see and take them."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import PermissionDenied
from django.urls import reverse

from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice
from portal.onboarding.findings import Finding, Gap, Survey
from portal.onboarding.models import StepMark
from portal.people.models import User

MOST_GAPS_SHOWN = 5


@dataclass(frozen=True)
class Link:
    label: str
    route: str
    permission: str

    @property
    def url(self) -> str:
        return reverse(f"admin:{self.route}")


def _adding(label: str, model: str, page: str = "add") -> Link:
    app, name = model.split(".")
    return Link(label, f"{app}_{name}_{page}", f"{app}.add_{name}")


@dataclass(frozen=True)
class SetupStep:
    key: str
    title: str
    advice: str
    find: Callable[[Survey], Finding]
    model: str
    """Who may view it sees what is missing, and who may change it may mark the step."""
    links: tuple[Link, ...]
    mark_label: str = "Not needed"
    marked_state: str = "Not needed"

    def allows(self, user: User, verb: str) -> bool:
        return user.has_perm(self.model.replace(".", f".{verb}_"))


STEPS = (
    SetupStep(
        "company", "Company", "Your own company, as its bills will show it.",
        Survey.company, "accounts.company", (_adding("Add a company", "accounts.company"),),
    ),
    SetupStep(
        "tariffs", "Tariffs",
        "Meetpoint comes with some state tariffs and an example of an interstate one. Download the nearest to yours, "
        "put in your own rates, remove any “illustrative: true”, and upload it under a new name.",
        Survey.tariffs, "workbench.filing",
        (
            _adding("Upload a tariff", "workbench.filing"),
            Link("See the tariffs", "workbench_filing_changelist", "workbench.view_filing"),
        ),
        mark_label="Not needed: we bill no carriers",
    ),
    SetupStep(
        "offices", "Offices", "Your end offices and their tandems, with V and H coordinates.",
        Survey.offices, "accounts.office",
        (_adding("Add an office", "accounts.office"), _adding("Load a spreadsheet", "accounts.office", "load")),
        mark_label="Not needed: we bill no carriers",
    ),
    SetupStep(
        "accounts", "Carriers and accounts",
        "A carrier has one account for each state. Open it on the date of the old system's last bill.",
        Survey.carriers_and_accounts, "accounts.account",
        (_adding("Add a carrier", "accounts.carrier"), _adding("Open an account", "accounts.account")),
    ),
    SetupStep(
        "balances", "Opening balances", "Unpaid invoices, credit balances and deposits from the old system.",
        Survey.balances, "ledger.openingbalance",
        (_adding("Load a spreadsheet", "ledger.openingbalance", "load"), _adding("Enter one", "ledger.openingbalance")),
    ),
    SetupStep(
        "invitations", "Invitations",
        "Invite one person at each carrier to the portal, to report its factors and invite colleagues.",
        Survey.invitations, "people.invitation", (_adding("Invite somebody", "people.invitation"),),
    ),
    SetupStep(
        "calls", "First import", "Import only calls that the old system has not billed.",
        Survey.calls, "usage.callimport", (_adding("Import calls", "usage.callimport"),),
    ),
    SetupStep(
        "preview", "Preview the bill run", "Nothing is stored or sent. Compare the bills with the old system's last.",
        Survey.preview, "invoices.scheduledaccount",
        (Link("Preview the bill run", "invoices_preview_run", "invoices.view_scheduledaccount"),),
        mark_label="The preview is right", marked_state="Done",
    ),
    SetupStep(
        "bill", "First bill", "Where staff approve bills, each waits in the queue from its bill day.",
        Survey.first_bill, "invoices.heldbill",
        (Link("Bills to approve", "invoices_heldbill_changelist", "invoices.view_heldbill"),),
    ),
)  # fmt: skip


@dataclass
class Row:
    step: SetupStep
    finding: Finding
    mark: StepMark | None
    user: User
    is_next: bool = False

    @property
    def marked(self) -> bool:
        """A mark counts only for as long as the data leaves the step open to one."""
        return bool(self.mark and self.finding.gaps and self.finding.may_be_marked)

    @property
    def settled(self) -> bool:
        return self.marked or not self.finding.gaps

    @property
    def state(self) -> str:
        if self.settled:
            return self.step.marked_state if self.marked else "Done"
        return "Next" if self.is_next else "To do"

    @property
    def visible(self) -> bool:
        return self.step.allows(self.user, "view")

    @property
    def gaps(self) -> list[Gap]:
        return self.finding.gaps[:MOST_GAPS_SHOWN]

    @property
    def more_gaps(self) -> int:
        return len(self.finding.gaps[MOST_GAPS_SHOWN:])

    @property
    def links(self) -> list[Link]:
        return [link for link in self.step.links if self.user.has_perm(link.permission)]

    @property
    def may_change(self) -> bool:
        return self.step.allows(self.user, "change")


@dataclass(frozen=True)
class Checklist:
    rows: list[Row]
    dangers: list[Gap]

    @property
    def settled(self) -> int:
        return sum(row.settled for row in self.rows)


def may_see_checklist(user: User) -> bool:
    return any(step.allows(user, "view") for step in STEPS)


def checklist_for(user: User, today: date) -> Checklist:
    survey, marks = Survey(today), {mark.step: mark for mark in StepMark.objects.all()}
    rows = [Row(step, step.find(survey), marks.get(step.key), user) for step in STEPS]
    unsettled = [row for row in rows if not row.settled]
    if unsettled:
        unsettled[0].is_next = True
    at_risk = unsettled[:-1] and not rows[-1].settled and user.has_perm("accounts.view_company")
    return Checklist(rows, survey.unguarded() if at_risk else [])


def home_checklist(user: User, today: date) -> Checklist | None:
    """Until the first bill is out."""
    return None if Invoice.objects.exists() or not may_see_checklist(user) else checklist_for(user, today)


def mark_step(*, key: str, marked: bool, user: User, today: date) -> None:
    step = next((each for each in STEPS if each.key == key), None)
    if step is None:
        raise RefusedError("There is no such step.")
    if not step.allows(user, "change"):
        raise PermissionDenied
    if not marked:
        StepMark.objects.filter(step=key).delete()
    elif step.find(Survey(today)).may_be_marked:
        StepMark.objects.get_or_create(step=key, defaults={"day": today, "marked_by": str(user)})
    else:
        raise RefusedError(f"“{step.title}” cannot be left out.")
