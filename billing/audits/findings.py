"""What an audit finds: values for future bills, and the true-up of past ones where the tariff has one."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.audits.models import Audit, AuditStatus, Subject
from billing.audits.services import audited_invoices, locked_unfinished, record, set_hold
from billing.common.refusals import RefusedError, entered_text
from billing.factors import selectors as factors
from billing.factors.models import ReportSource
from billing.factors.services import report_factors
from billing.invoices.models import Invoice, TrueUp
from billing.rerating.comparing import Difference, Revision
from billing.rerating.services import preview, true_up
from tariffs.rules.factors import ReportedValue, values_in_force
from tariffs.rules.money import format_money
from tariffs.rules.usage import BillFactors
from tariffs.vocabulary import Factor

NO_REPORT = 0


def _revised_pvu(pvu_a: int | None, pvu_b: int | None, today: date) -> Revision:
    revised = {} if pvu_a is None else {Factor.PVU_A: ReportedValue(Factor.PVU_A, pvu_a, NO_REPORT, today, today)}

    def revise(billed: BillFactors) -> BillFactors:
        return replace(
            billed,
            reported={**billed.reported, **revised},
            by_office={clli: {**values, **revised} for clli, values in billed.by_office.items()},
            pvu_b=billed.pvu_b if pvu_b is None else pvu_b,
        )

    return Revision(factors=revise)


def trues_up(audit: Audit) -> bool:
    return audit.subject == Subject.PVU and audit.terms is not None and audit.terms.true_up


def preview_finding(*, audit: Audit, pvu_a: int | None, pvu_b: int | None, today: date) -> list[Difference]:
    if not trues_up(audit) or (pvu_a is None and pvu_b is None):
        return []
    return preview(invoices=audited_invoices(audit), revision=_revised_pvu(pvu_a, pvu_b, today))


@transaction.atomic
def close_audit(
    *,
    audit: Audit,
    finding: str,
    today: date,
    values: Mapping[Factor, int] | None = None,
    pvu_b: int | None = None,
    for_future_bills: bool = True,
    already_credited: Mapping[Invoice, Decimal] | None = None,
    seen: str = "",
    by: str = "",
) -> Audit:
    """`values` are the carrier's factors as revised. A revised PVU-B is for the audited bills alone."""
    audit, values = locked_unfinished(audit), values or {}
    finding = entered_text(finding, field="finding", asking="Give the finding. The carrier will see it.")
    revised = {factor.label: percent for factor, percent in values.items()} | (
        {} if pvu_b is None else {"PVU-B": pvu_b}
    )
    if any(not label.startswith(Subject(audit.subject).label) for label in revised):
        raise RefusedError(f"{audit} can revise only the {Subject(audit.subject).label}.")
    if any(not 0 <= percent <= 100 for percent in revised.values()):
        raise RefusedError("A factor is a whole number from 0 to 100.")
    if not trues_up(audit) and (pvu_b is not None or (values and not for_future_bills)):
        raise RefusedError(
            "This tariff bills nothing back, so a revision can only be for future bills. "
            "Set a PVU-B under Dated PVU-Bs."
        )
    said = [f"{label} is revised to {percent}%." for label, percent in revised.items()] or ["The factors stand."]
    if revised and trues_up(audit):
        true_ups = true_up(
            invoices=audited_invoices(audit),
            revision=_revised_pvu(values.get(Factor.PVU_A), pvu_b, today),
            reason=f"PVU revised by audit (§ {audit.section})",
            billing_error=pvu_b is not None,  # A PVU-A was the carrier's own figure.
            already_credited=already_credited,
            seen=seen,
            today=today,
            by=by,
        )
        said.append(_kept(audit, true_ups))
    if values and for_future_bills:
        only = (
            audit.contested
            if audit.contested and audit.contested.scope and not audit.contested.further_rows.exists()
            else None
        )
        report_factors(
            account=audit.account,
            values=values,
            source=ReportSource.AUDIT,
            basis=f"{audit}. {finding}",
            lata=only.lata if only else "",
            office=only.office if only else None,
            replaces_narrowed=only is None,
            today=today,
            by=by,
        )
        said.append("The carrier's revised values apply to bills from tomorrow.")
    if audit.status == AuditStatus.OPEN:
        set_hold(audit, today)
    audit.status, audit.closed, audit.finding = AuditStatus.CLOSED, today, finding
    record(audit, "Closed", today=today, by=by, by_staff=True, summary=" ".join(said), text=finding)
    return audit


def _kept(audit: Audit, true_ups: list[TrueUp]) -> str:
    audit.true_ups.add(*true_ups)
    cents = sum(each.net_cents for each in true_ups)
    return (
        f"The audited bills {'rise' if cents > 0 else 'fall'} by {format_money(abs(cents))}, shown on the next bill."
        if cents
        else "The audited bills come to the same."
    )


def may_rebill(audit: Audit, today: date) -> bool:
    return audit.hold_id is not None and audit.overdue(today)


def _previous_piu(audit: Audit) -> Revision:
    account, contested = audit.account, audit.contested
    values = factors.reported_values(account)
    kept = factors.without_pius_from(contested, values) if contested else values
    struck = {(value.report_id, value.factor) for value in values} - {(value.report_id, value.factor) for value in kept}

    def instead(
        billed: Mapping[Factor, ReportedValue], previous: Mapping[Factor, ReportedValue]
    ) -> dict[Factor, ReportedValue]:
        chosen = {
            factor: previous.get(factor) if (value.report_id, factor) in struck else value
            for factor, value in billed.items()
        }
        return {factor: value for factor, value in chosen.items() if value}

    def revise(billed: BillFactors) -> BillFactors:
        by_office = factors.values_by_office(account, kept, billed.bill_date)
        return replace(
            billed,
            reported=instead(billed.reported, values_in_force(kept, billed.bill_date)),
            by_office={clli: instead(each, by_office.get(clli, {})) for clli, each in billed.by_office.items()},
        )

    return Revision(factors=revise)


def preview_rebilling(*, audit: Audit) -> list[Difference]:
    return preview(invoices=audited_invoices(audit), revision=_previous_piu(audit))


@transaction.atomic
def rebill_at_previous_piu(
    *,
    audit: Audit,
    today: date,
    already_credited: Mapping[Invoice, Decimal] | None = None,
    seen: str = "",
    by: str = "",
) -> list[TrueUp]:
    """For contested bills that were already out when the records fell overdue. Records that come later undo nothing."""
    audit = locked_unfinished(audit)
    if not may_rebill(audit, today):
        raise RefusedError("Only overdue records, under a tariff that says so, put the bills on the previous PIU.")
    true_ups = true_up(
        invoices=audited_invoices(audit),
        revision=_previous_piu(audit),
        reason=f"Previous PIU, for want of audit records (§ {audit.section})",
        billing_error=False,
        already_credited=already_credited,
        seen=seen,
        today=today,
        by=by,
    )
    if not true_ups:
        raise RefusedError("No audited bill stands on the contested PIU.")
    record(audit, "Rebilled at the previous PIU", today=today, by=by, by_staff=True, summary=_kept(audit, true_ups))
    return true_ups
