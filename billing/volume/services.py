"""Judges, once a year has ended, whose payments earned a volume rate."""

from collections import Counter
from datetime import date
from fractions import Fraction

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed
from billing.common.catalog import catalog
from billing.common.refusals import RefusedError
from billing.contracts.models import RateKind
from billing.contracts.services import agree_rate, end_rate
from billing.invoices.models import Invoice, InvoiceLine, LineKind
from billing.ledger.models import Adjustment, Entry, EntryKind
from billing.ledger.selectors import cents_by, standing_applications
from billing.volume.models import VolumeReview
from tariffs.rules.calendar import Moment, day_in
from tariffs.rules.money import as_cents, round_half_away
from tariffs.rules.termination import term_ends
from tariffs.schema import AccessTariff


def review_volumes(*, now: Moment) -> list[VolumeReview]:
    """For each account that was open last year and has not been judged on it."""
    reviews = []
    for tariff in catalog().valid():
        if isinstance(tariff, AccessTariff) and tariff.volume_discounts:
            today = day_in(tariff.time_zone, now)
            accounts = Account.objects.filter(tariff_code=tariff.code, closed=None, opened__lt=date(today.year, 1, 1))
            for account in accounts.exclude(volume_reviews__year=today.year - 1):
                reviews += judge(account=account, year=today.year - 1, today=today)
    return reviews


@transaction.atomic
def judge(*, account: Account, year: int, today: date, by: str = "") -> list[VolumeReview]:
    """Judging again, as after a back-dated payment, grants the rate or makes it void."""
    account = lock_account(account)
    refuse_if_closed(account)
    if year >= today.year:
        raise RefusedError(f"{year} is not over yet.")
    paid_cents, late = _payments(account, year)
    reviews = []
    for discount in account.access_tariff.volume_discounts:
        review = account.volume_reviews.filter(year=year, element=discount.element).first()
        review = review or VolumeReview(account=account, year=year, element=discount.element)
        review.judged, review.paid_cents, review.late_bills = today, paid_cents, ", ".join(late)
        earned, starts = (
            paid_cents > as_cents(discount.paid_last_year_over) and not late,
            date(year + 1, discount.starts_in_month, 1),
        )
        if review.rate and (review.rate.void or not earned):
            if not review.rate.void:
                end_rate(rate=review.rate, last_day=None, by=by)
            review.rate = None
        if earned and review.rate is None:
            review.rate = agree_rate(
                account=account,
                kind=RateKind.VOLUME_RATE,
                reference=f"earned in {year}",
                element=discount.element,
                rate=discount.rate,
                first_day=starts,
                last_day=term_ends(starts, 12),
                section=discount.section,
                by=by,
            )
        review.save()
        reviews.append(review)
    return reviews


def _payments(account: Account, year: int) -> tuple[int, list[str]]:
    """Over the carrier's accounts with this company and tariff: what it paid for usage, and the bills that were
    late.
    """
    accounts = account.carrier.accounts.filter(company=account.company_id, tariff_code=account.tariff_code)
    invoices = {
        each.open_item_id: each
        for each in Invoice.objects.filter(account__in=accounts, current_charges_cents__gt=0).order_by("month")
    }
    usage = cents_by("invoice", InvoiceLine.objects.filter(invoice__account__in=accounts, kind=LineKind.USAGE))
    entries = Entry.objects.filter(bill__in=invoices)
    for_usage, in_time = Fraction(), Counter[int | None]()
    for application in standing_applications(entries):
        invoice = invoices[application.entry.bill_id or 0]
        if application.day.year == year:
            for_usage += application.cents * min(
                Fraction(1), Fraction(usage[invoice.pk], invoice.current_charges_cents)
            )
    # Money that a later credit freed was still paid in time. Money that bounced was not.
    bounced = cents_by("undoes", entries.filter(kind=EntryKind.APPLICATION_REVERSAL))
    for entry in entries.filter(kind=EntryKind.APPLICATION):
        if entry.day <= invoices[entry.bill_id or 0].due:
            in_time[entry.bill_id] += entry.cents - bounced[entry.pk]
    for credit in Adjustment.objects.filter(bill__in=invoices):
        if credit.day <= invoices[credit.bill_id].due:
            in_time[credit.bill_id] += credit.cents
    late = [
        each.number
        for bill, each in invoices.items()
        if each.due.year == year and in_time[bill] < each.current_charges_cents
    ]
    return round_half_away(for_usage), late
