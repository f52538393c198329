"""A past month's bills, rated under a draft. Nothing is stored."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from billing.common.catalog import pinned_catalog
from billing.common.refusals import RefusedError
from billing.invoices.models import Invoice, InvoiceLine, TrueUpLine
from billing.rerating.comparing import compare
from billing.workbench.drafts import Draft, accounts_under
from billing.workbench.effects import NEW_RATES
from tariffs.as_of import as_of
from tariffs.catalog import Catalog
from tariffs.schema import Tariff
from tariffs.vocabulary import LineKind

_REVENUE = (LineKind.USAGE, LineKind.CALLS, LineKind.RECURRING, LineKind.ONE_TIME)

Key = tuple[str, str, str]
"""Carrier, element and jurisdiction."""


@dataclass(frozen=True)
class Revenue:
    names: tuple[str, ...]
    billed_cents: int
    without_cents: int
    with_cents: int

    @property
    def change_cents(self) -> int:
        return self.with_cents - self.without_cents


@dataclass(frozen=True)
class WhatIf:
    bills: int
    billed: Counter[Key]
    without_draft: Counter[Key]
    with_draft: Counter[Key]

    def _summed(self, start: int, stop: int) -> list[Revenue]:
        sums: list[Counter[tuple[str, ...]]] = [Counter(), Counter(), Counter()]
        for total, amounts in zip(sums, (self.billed, self.without_draft, self.with_draft), strict=True):
            for key, cents in amounts.items():
                total[key[start:stop]] += cents
        return [Revenue(names, *(each[names] for each in sums)) for names in sorted({*sums[0], *sums[1], *sums[2]})]

    @property
    def total(self) -> Revenue:
        return next(iter(self._summed(0, 0)), Revenue((), 0, 0, 0))

    @property
    def by_carrier(self) -> list[Revenue]:
        return self._summed(0, 1)

    @property
    def by_element(self) -> list[Revenue]:
        return [each for each in self._summed(1, 3) if each.change_cents]

    @property
    def by_both(self) -> list[Revenue]:
        return [each for each in self._summed(0, 3) if each.change_cents]


def what_if(draft: Draft, *, bill_month: date, rates_of: date, instead_of: str = "") -> WhatIf:
    """With and without the draft, the tariffs that it changes are taken as they stand on the day `rates_of`.

    `instead_of` puts a new tariff in the place of one that has accounts.
    """
    drafts = {tariff.code: tariff for tariff in draft.changed}
    if instead_of:
        new = draft.catalog.get(draft.filing.code)
        if type(new) is not type(draft.live.get(instead_of)):
            raise RefusedError(f"The draft is not of the same kind as {instead_of}.", field="instead_of")
        drafts = {instead_of: new.model_copy(update={"code": instead_of})}
    accounts = accounts_under(list(drafts))
    invoices = list(Invoice.objects.filter(account__in=accounts, month=bill_month).select_related("account__carrier"))
    if not invoices:
        raise RefusedError(f"There is no bill of {bill_month:%B %Y} under {', '.join(drafts)}.", field="bill_month")
    billed: Counter[Key] = Counter()
    for invoice in invoices:
        _add(billed, invoice, [*invoice.lines.all(), *TrueUpLine.objects.filter(true_up__invoice=invoice)])
    standing = {code: tariff for code in drafts if (tariff := draft.standing(code))}
    laid = set(accounts.exclude(supplement_code="").values_list("tariff_code", "supplement_code"))
    without_draft, with_draft = (
        _rated(invoices, billed, _frozen(draft.live, tariffs, laid, rates_of)) for tariffs in (standing, drafts)
    )
    return WhatIf(len(invoices), billed, without_draft, with_draft)


def _frozen(live: Catalog, tariffs: dict[str, Tariff], laid: set[tuple[str, str]], day: date) -> Catalog:
    """A supplement is laid over its base first, since the dates decide which of their rates counts."""
    dated = live.replacing(tariffs, {})
    return live.replacing(
        {code: as_of(tariff, day) for code, tariff in tariffs.items()},
        {
            (code, supplement): as_of(dated.for_account(code, supplement=supplement), day)
            for code, supplement in laid
            if code in tariffs or supplement in tariffs
        },
    )


def _rated(invoices: list[Invoice], billed: Counter[Key], tariffs: Catalog) -> Counter[Key]:
    revenue = billed.copy()
    with pinned_catalog(tariffs):
        for invoice in invoices:
            _add(revenue, invoice, compare(invoice, NEW_RATES).lines)
    return revenue


def _add(revenue: Counter[Key], invoice: Invoice, lines: Sequence[InvoiceLine | TrueUpLine]) -> None:
    for line in lines:
        if line.kind in _REVENUE:
            revenue[invoice.account.carrier.name, line.element, line.get_jurisdiction_display()] += line.cents
