"""What publishing a draft would do to money that is already billed or priced."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Q

from billing.accounts.models import Account
from billing.charges.one_time import priced_again
from billing.charges.pricing import Part, portion_of
from billing.common.catalog import pinned_catalog
from billing.contracts.models import special_rates
from billing.invoices.lines.interest import interest_lines
from billing.invoices.lines.late import late_lines
from billing.invoices.lines.recurring import recurring_lines
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.old_late_charges import old_late_lines
from billing.ledger.models import PendingCharge
from billing.ledger.selectors import waiting
from billing.rerating import services as rerating
from billing.rerating.comparing import Difference, Revision
from billing.usage.kept import CallsNotKeptError
from billing.workbench.drafts import Draft
from tariffs.catalog import Catalog
from tariffs.errors import TariffError
from tariffs.rules.calendar import month_of
from tariffs.vocabulary import Jurisdiction, LineKind

NEW_RATES = Revision(monthly_and_one_time=True)


@dataclass(frozen=True)
class Effects:
    differences: list[Difference]
    repriced: list[PendingCharge]
    """Charges that wait for a bill, at their new price. Not saved."""
    on_next_bills: list[tuple[str, int]]
    """Each change that needs no true-up, with its cents."""
    left_as_issued: list[Invoice] = field(default_factory=list)
    """Those that cannot be re-rated, because their calls are no longer kept."""

    @property
    def any(self) -> bool:
        return bool(self.on_next_bills or self.left_as_issued) or any(each.lines for each in self.differences)

    @property
    def fingerprint(self) -> str:
        seen = rerating.fingerprint(self.differences), self.on_next_bills, [each.pk for each in self.left_as_issued]
        return hashlib.sha256(ascii(seen).encode()).hexdigest()


def effects_of(draft: Draft, today: date) -> Effects:
    repriced, on_next_bills = [], []
    for account in draft.accounts if draft.first_day and draft.first_day <= today else ():
        before, after = _owed_by_terms(account, draft.live, today), _owed_by_terms(account, draft.catalog, today)
        on_next_bills += [
            (f"{account}: {what}", after[what] - before[what])
            for what in before
            if after.get(what, before[what]) != before[what]
        ]
        with pinned_catalog(draft.catalog):
            for charge, change in _repriced(account, draft):
                repriced.append(charge)
                on_next_bills.append((f"{account}: {charge.description}, not yet billed", change))
    differences, left_as_issued = [], []
    with pinned_catalog(draft.catalog):
        for invoice in billed_invoices(draft):
            try:
                differences += rerating.preview(invoices=[invoice], revision=NEW_RATES)
            except CallsNotKeptError:  # A change without a date reaches every bill, and must still be publishable.
                left_as_issued.append(invoice)
    return Effects(differences, repriced, on_next_bills, left_as_issued)


def billed_invoices(draft: Draft) -> list[Invoice]:
    """Those that can hold a charge of a day that the draft changes."""
    if draft.first_day is None:
        return []
    cited = Invoice.objects.filter(lines__tariff_code__in=list(draft.changes)).values("account")
    invoices = Invoice.objects.filter(Q(account__in=cited) | Q(account__in=draft.accounts))
    month = month_of(draft.first_day)
    in_advance = InvoiceLine.objects.filter(service_month__gte=month).values("invoice")
    return list(invoices.filter(Q(month__gte=month) | Q(pk__in=in_advance)).order_by("account", "month"))


def _owed_by_terms(account: Account, tariffs: Catalog, today: date) -> dict[str, int]:
    """Each bill works these out afresh for the whole past, so they need no true-up."""
    with pinned_catalog(tariffs):
        try:
            monthly = list(recurring_lines(account, month_of(today), ()))
            late = (*old_late_lines(account, today), *late_lines(account, today))
            return {
                "late charges": sum(line.cents for line in late),
                "interest": sum(line.cents for line in interest_lines(account, today)),
                "minimum periods": sum(line.cents for line in monthly if line.service_month is None),
            }
        except TariffError:
            return {}  # The draft may be the very cure for a tariff that bills nothing now.


def _repriced(account: Account, draft: Draft) -> Iterator[tuple[PendingCharge, int]]:
    tariffs = {tariff.code: tariff for tariff in account.tariffs.values()}
    for charge in waiting(account.pending_charges.filter(kind=LineKind.ONE_TIME, tariff_code__in=list(tariffs))):
        filed = tariffs[charge.tariff_code].charges.get(charge.element)
        if charge.quantity is None or filed is None or filed.by_contract or charge.day < (draft.first_day or date.max):
            continue
        tariff, share = tariffs[charge.tariff_code], portion_of(charge).share
        part = Part(Jurisdiction(charge.jurisdiction), share, tariff, charge.element, special_rates(account))
        again = priced_again(charge, part, part_is="As it was entered.")
        if change := again.cents - charge.cents:
            charge.cents, charge.rate = again.cents, again.rate
            charge.steps, charge.section = again.steps, again.section
            yield charge, change
