"""Everything that is due across a carrier's accounts.

What must be done stays until it is done, and is overdue meanwhile. A last chance, or a day on which the company acts,
goes once it has passed.
"""

from collections.abc import Iterator

from django.urls import reverse

from billing.accounts.models import Account, Carrier
from billing.accounts.together import read_together
from billing.audits.models import Audit, AuditStatus
from billing.collections.models import CollectionCase, Stage
from billing.collections.selectors import old_invoices_due, payments_due, pursued, total_cents
from billing.factors.selectors import unmet_methodology_deadline
from billing.invoices.models import Invoice
from billing.invoices.outlook import ReportDue, factor_outlook, reports_due
from disputes.escalations import DENIALS, reviewable
from disputes.models import Dispute
from portal.deadlines.diary import Diary, still_ahead
from portal.deadlines.kinds import CarrierKind as Kind
from portal.deadlines.kinds import Deadline, in_order, with_links_for
from portal.deadlines.order_dates import order_dates
from portal.memory.carriers import Memory
from portal.pages.list_columns import link_to
from portal.people.models import Membership
from portal.people.roles import Right
from tariffs.rules.calendar import format_day
from tariffs.vocabulary import Factor

_invoice_url = link_to("invoice", int)
_dispute_form_url = link_to("dispute-new", int)
_factor_form_url = link_to("factors-new", int)


def carrier_deadlines(carrier: Carrier) -> list[Deadline]:
    if not (accounts := list(Account.objects.of(carrier))):
        return []
    sources = (_payments, _old_invoices, _suspensions, _reports, _disputes, _reviews, _audits, order_dates)
    with read_together(accounts):
        diary = Diary(carrier, accounts)
        return in_order(each for source in sources for each in source(diary))


def member_deadlines(membership: Membership) -> list[Deadline]:
    return with_links_for(membership.rights, carrier_deadlines(membership.carrier))


def remembered_deadlines(memory: Memory, rights: frozenset[Right]) -> list[Deadline]:
    """`member_deadlines`, for a page. The list is shared, and must not be changed."""
    deadlines = memory.keep(carrier_deadlines, lambda: carrier_deadlines(memory.carrier))
    return memory.keep((remembered_deadlines, rights), lambda: with_links_for(rights, deadlines))


def _payments(diary: Diary) -> Iterator[Deadline]:
    for pk, account in diary.accounts.items():
        for due in payments_due(account, diary.today[pk]):
            invoice, denied = due.invoice, due.day != due.invoice.due
            yield diary.entry(
                Kind.PAYMENT,
                f"{invoice.pk}-denied-{due.day:%Y%m%d}" if denied else invoice.pk,
                pk,
                due.day,
                f"Pay the denied claim on invoice {invoice}" if denied else f"Pay invoice {invoice}",
                _invoice_url(invoice.pk),
                cents=due.cents,
                accrual=None if denied else getattr(invoice, "accrual", None),
                section=invoice.dispute_section if denied else invoice.payment_section,
            )


def _old_invoices(diary: Diary) -> Iterator[Deadline]:
    for pk, account in diary.accounts.items():
        for bill, cents in old_invoices_due(account, diary.today[pk]):
            what, url, note = f"Pay invoice {bill}", reverse("statement", args=[pk]), "Brought forward"
            yield diary.entry(Kind.PAYMENT, f"old-{bill.pk}", pk, bill.due, what, url, cents=cents, note=note)


def _suspensions(diary: Diary) -> Iterator[Deadline]:
    for case in diary.own(CollectionCase.objects.of(diary.carrier)).filter(stage=Stage.ON_NOTICE):
        case.account, today = diary.accounts[case.account_id], diary.today[case.account_id]
        if case.notice_ends and (cents := total_cents(pursued(case, today))):
            yield diary.entry(
                Kind.SUSPENSION,
                case.pk,
                case.account_id,
                case.account.day_of(case.notice_ends),
                "Pay what is overdue to keep your service",
                reverse("statement", args=[case.account_id]),
                cents=cents,
                section=case.account.tariff.suspension.on(today).section,
                note=f"Service may be suspended from {case.notice_ends_in_words}",
            )


def _what_to_report(due: ReportDue) -> str:
    def name(factor: Factor) -> str:
        return factor.label if factor is Factor.PVU_A else "PIU"

    later = {f"; {name(factor)} by {format_day(day)}" for factor, day in due.others.items()}
    return " and ".join(sorted(set(map(name, due.factors)))) + "".join(sorted(later))


def _reports(diary: Diary) -> Iterator[Deadline]:
    overview = reverse("factors")
    for pk, account in diary.accounts.items():
        if account.closed or account.retail:
            continue
        today = diary.today[pk]
        for due in reports_due(account, factor_outlook(account, today), today):
            yield diary.entry(
                Kind.FACTOR_REPORT,
                f"{pk}-{due.day.year}q{(due.day.month + 2) // 3}-{due.factors[0]}",
                pk,
                due.day,
                "Quarterly factor report",
                _factor_form_url(pk),
                section=due.section,
                note=_what_to_report(due),
                reading_url=overview,
            )
        if (methodology := account.access_tariff.methodology) and (day := unmet_methodology_deadline(account, today)):
            yield diary.entry(
                Kind.METHODOLOGY_REPORT,
                f"{pk}-{day.year}",
                pk,
                day,
                "Annual PIU methodology report",
                reverse("methodology-new", args=[pk]),
                section=methodology.on(today).section,
                reading_url=overview,
            )


def _disputes(diary: Diary) -> Iterator[Deadline]:
    invoices = diary.own(Invoice.objects.of(diary.carrier)).filter(
        dispute_by__gte=diary.earliest_today, line_count__gt=0
    )
    rows = invoices.exclude(disputes__closes_bill=True).values_list(
        "pk", "account", "number", "dispute_by", "dispute_section"
    )
    return still_ahead(
        diary.entry(
            Kind.DISPUTE,
            pk,
            account_id,
            day,
            f"Last day to dispute invoice {number}",
            _dispute_form_url(pk),
            section=section,
            reading_url=_invoice_url(pk),
        )
        for pk, account_id, number, day, section in rows
    )


def _reviews(diary: Diary) -> Iterator[Deadline]:
    """No tariff sets a last day for an appeal."""
    denied = diary.own(Dispute.objects.of(diary.carrier), "invoice__account").filter(
        status__in=DENIALS, invoice__dispute_by__gte=diary.earliest_today
    )
    return (
        diary.entry(
            Kind.REVIEW,
            dispute.pk,
            dispute.invoice.account_id,
            dispute.invoice.dispute_by,
            f"Last day to ask for a review of {str(dispute).lower()}",
            reverse("dispute", args=[dispute.pk]),
            cents=dispute.not_upheld_cents,
            section=dispute.terms.section,
            note=f"Claim {dispute.claim_number}" if dispute.claim_number else "",
        )
        for dispute in reviewable(
            denied.select_related("invoice__account"), lambda each: diary.today[each.invoice.account_id]
        )
    )


def _audits(diary: Diary) -> Iterator[Deadline]:
    for audit in diary.own(Audit.objects.of(diary.carrier)).filter(status=AuditStatus.OPEN, asked_by_carrier=False):
        if audit.records_due:
            what, url = f"Send the records for {audit}", reverse("audit", args=[audit.pk])
            yield diary.entry(
                Kind.AUDIT_RECORDS, audit.pk, audit.account_id, audit.records_due, what, url, section=audit.section
            )
