"""What the data says about each step of setting up."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import Exists, Max, Model, OuterRef
from django.urls import reverse
from django.utils import timezone

from billing.accounts.models import Account, Carrier, Company, Office
from billing.accounts.together import read_together
from billing.common.catalog import catalog
from billing.common.staff import admin_url, changelist_url
from billing.common.steps import counted
from billing.invoices.models import BillFailure, HeldBill, Invoice
from billing.invoices.schedule import next_bill_day
from billing.ledger.models import OpeningKind
from billing.ledger.opening import standing_openings
from billing.ledger.selectors import total
from billing.usage.models import CallImport, HeldCalls, ImportStatus
from billing.usage.selectors import imports_to_review
from portal.onboarding.forms import in_words
from portal.people.models import Invitation, Membership
from tariffs.rules.calendar import add_months, format_day
from tariffs.schema import InterstateTariff


@dataclass(frozen=True)
class Gap:
    words: str
    url: str = ""


@dataclass(frozen=True)
class Finding:
    gaps: list[Gap] = field(default_factory=list)
    """None left means that the step is done."""
    have: str = ""
    may_be_marked: bool = False
    """Staff's word is enough to close these gaps."""


def _on(record: Model, words: str) -> Gap:
    return Gap(words, admin_url(record))


def _names(records: Iterable[object], most: int = 3) -> str:
    names = list(map(str, records))
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")


class Survey:
    """Each method looks at one step. The number of queries does not grow with the data."""

    def __init__(self, today: date) -> None:
        self.today, self.catalog = today, catalog()
        self.companies = list(Company.objects.all())
        self.accounts = list(Account.objects.filter(closed=None))
        with read_together(self.accounts):
            self._next_bills = {each.pk: next_bill_day(each) for each in self.accounts}
        self.access_accounts = [each for each in self.accounts if not each.retail]

    @cached_property
    def carriers(self) -> list[Carrier]:
        invited = Invitation.objects.filter(carrier=OuterRef("pk"), expires_at__gt=timezone.now())
        members = Membership.objects.filter(carrier=OuterRef("pk"))
        return list(Carrier.objects.annotate(reached=Exists(invited) | Exists(members)))

    def next_bill(self, account: Account) -> date:
        return self._next_bills[account.pk]

    def unguarded(self) -> list[Gap]:
        """The companies whose bills the scheduled run would issue with nobody looking."""
        gaps = []
        for company in self.companies:
            days = [self.next_bill(each) for each in self.accounts if each.company_id == company.pk]
            if not company.approves_bills:
                when = "on each bill day"
                if days:
                    when = "within minutes" if min(days) <= self.today else f"on {format_day(min(days))}"
                words = (
                    f"Bills of {company} go out by themselves {when}, even if setting up is not finished, and an "
                    "issued bill cannot be changed. Tick “Staff approve each bill” until you are ready."
                )
                gaps.append(_on(company, words))
        return gaps

    def company(self) -> Finding:
        gaps = [] if self.companies else [Gap("There is no company yet.")]
        for company in self.companies:
            if not company.remit_to.strip():
                gaps.append(_on(company, f"{company} has no remit-to address to print on its bills."))
            if not company.billing_email:
                gaps.append(_on(company, f"{company} has no billing email, so its staff would be told of nothing."))
        return Finding(gaps, _names(self.companies))

    def tariffs(self) -> Finding:
        valid = self.catalog.valid()
        broken = [Gap(f"Tariff {code} does not load.") for code in self.catalog.problems()]
        own = [each.code for each in valid if isinstance(each, InterstateTariff) and not each.illustrative]
        examples = {each.code for each in valid if each.illustrative}
        gaps = [] if own else [Gap("The only interstate rates are illustrative. Upload and publish your FCC tariff.")]
        gaps += [
            _on(account, f"Account {account} is under the illustrative tariff {code}. Choose your own.")
            for account in self.access_accounts
            for code in sorted({account.interstate_tariff_code, account.tariff_code} & examples)
        ]
        codes = {*own, *(each.tariff_code for each in self.accounts)}
        have = "; ".join(each.name for each in valid if each.code in codes)
        return Finding(broken + gaps, have, may_be_marked=not (broken or self.access_accounts))

    def offices(self) -> Finding:
        offices, valid = list(Office.objects.all()), self.catalog.valid()
        by_territory = {each.code for each in valid if each.territories}
        gaps = [] if offices else [Gap("There is no office yet. Calls are held until theirs is entered.")]
        places = {(each.company_id, each.state) for each in offices}
        gaps += [
            Gap(f"Account {account} is in {account.state}, where its company has no office.")
            for account in self.access_accounts
            if offices and (account.company_id, account.state) not in places
        ]
        priced = {(each.company_id, each.state) for each in self.access_accounts if each.tariff_code in by_territory}
        tandems = {each.tandem_id for each in offices} | {each.serving_wire_center_id for each in self.accounts}
        gaps += [
            _on(office, f"Office {office} has no territory, and its state's tariff prices by territory.")
            for office in offices
            if (office.company_id, office.state) in priced and not office.territory and office.pk not in tandems
        ]
        have = counted(len(offices), "office") if offices else ""
        return Finding(gaps, have, may_be_marked=not self.access_accounts)

    def carriers_and_accounts(self) -> Finding:
        gaps = [] if self.carriers else [Gap("There is no carrier yet.")]
        served, opening = {each.carrier_id for each in self.accounts}, reverse("admin:accounts_account_add")
        for carrier in self.carriers:
            if carrier.pk not in served:
                gaps.append(Gap(f"{carrier} has no account.", f"{opening}?carrier={carrier.pk}"))
            if not carrier.address.strip():
                gaps.append(_on(carrier, f"{carrier} has no billing address."))
            if not (carrier.billing_email or vars(carrier)["reached"]):
                gaps.append(_on(carrier, f"{carrier} has no billing email, so nobody would get its bills."))
        old_bills = standing_openings().filter(kind=OpeningKind.INVOICE).order_by()
        last_old_bill = dict(old_bills.values_list("account").annotate(Max("date")))
        for account in self.accounts:
            if not (account.retail or account.cic):
                gaps.append(_on(account, f"Account {account} has no CIC, so no calls would be billed to it."))
            first = self.next_bill(account)
            if add_months(first, 1) <= self.today or first <= last_old_bill.get(account.pk, date.min):
                words = (
                    f"Account {account} would be billed for every month from {first:%B %Y}. "
                    "Set its opening date to that of the old system's last bill."
                )
                gaps.append(_on(account, words))
        have = f"{counted(len(self.carriers), 'carrier')}, {counted(len(self.accounts), 'account')}"
        return Finding(gaps, have if self.carriers else "")

    def balances(self) -> Finding:
        openings = list(standing_openings().only("kind", "cents"))
        gaps = [] if openings else [Gap("None is entered, so every account would start at $0.00.")]
        return Finding(gaps, in_words(openings), may_be_marked=True)

    def invitations(self) -> Finding:
        inviting = reverse("admin:people_invitation_add")
        gaps = [
            Gap(f"Nobody at {carrier} is invited.", f"{inviting}?carrier={carrier.pk}")
            for carrier in self.carriers
            if not vars(carrier)["reached"]
        ]
        reached = len(self.carriers) - len(gaps)
        have = f"{counted(reached, 'carrier')} invited" if reached else ""
        return Finding(gaps if self.carriers else [Gap("Nobody is invited yet.")], have, may_be_marked=True)

    def calls(self) -> Finding:
        accepted = CallImport.objects.filter(status=ImportStatus.IMPORTED).aggregate(calls=total("accepted"))["calls"]
        gaps = [] if accepted else [Gap("No calls are imported yet.")]
        if held := HeldCalls.objects.aggregate(held=total("calls"))["held"]:
            words = f"{counted(held, 'call is', 'calls are')} held, and would not be billed."
            gaps.append(Gap(words, changelist_url(HeldCalls)))
        gaps += [_on(each, f"{each} was refused or has rejected rows. Review it.") for each in imports_to_review()]
        return Finding(gaps, f"{counted(accepted, 'call')} imported" if accepted else "", may_be_marked=not accepted)

    def preview(self) -> Finding:
        failures = BillFailure.objects.select_related("account")
        gaps = [_on(each, f"Account {each.account} could not be billed.") for each in failures]
        unchecked = [Gap("Nobody has yet said that the preview is right.")]
        return Finding(gaps or unchecked, may_be_marked=bool(self.accounts) and not gaps)

    def first_bill(self) -> Finding:
        if first := Invoice.objects.order_by("pk").first():
            return Finding(have=f"Invoice {first} went out on {format_day(first.date)}")
        if held := HeldBill.objects.count():
            return Finding(
                [Gap(f"{counted(held, 'bill waits', 'bills wait')} for approval.", changelist_url(HeldBill))]
            )
        if not self.accounts:
            return Finding([Gap("No bill is issued yet.")])
        account = min(self.accounts, key=self.next_bill)
        if (day := self.next_bill(account)) > self.today:
            return Finding([Gap(f"The first bill day is {format_day(day)}.")])
        bill_now = reverse("admin:invoices_scheduledaccount_bill_now", args=[account.pk])
        return Finding([Gap(f"Account {account} is due. The run comes within minutes, or bill it now.", bill_now)])
