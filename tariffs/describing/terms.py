"""Each block of terms, in the words of someone who has to live by it."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any

from tariffs.describing.rates import Entry, dollars
from tariffs.rules.late_charges import late_percent
from tariffs.rules.money import format_exact
from tariffs.schema import AccessTariff, StateTariff, Tariff, factors, orders, receivables, retail
from tariffs.schema.base import Dated
from tariffs.schema.periods import Periods, clock_time
from tariffs.vocabulary import ShareMethod, Traffic

Sentences = tuple[object, ...]
"""Whatever is not text is left out, so that a sentence can hang on a condition."""


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _span(count: int, unit: str) -> str:
    return f"{count} {unit}{'s' * (count != 1)}"


def _late(terms: receivables.LateTerms) -> Sentences:
    how = {"once": "once", "monthly_pro_rata": "a month, counted by the day", "daily_compound": "a day, compounded"}
    return (
        f"What is paid late costs {format_exact(late_percent(terms))}% {how[terms.method]}.",
        terms.whole_months and "Part of a month counts as a whole one.",
        "Amounts in open dispute bear none.",
        not terms.on_late_charges and "Nor do earlier late charges.",
        not terms.on_local_taxes and "Nor do local taxes.",
        terms.state_government_exempt and "The state government pays none.",
    )


def _returned_check(terms: receivables.ReturnedCheckTerms) -> Sentences:
    rule = terms.cash_only
    return (
        f"A returned check costs {dollars(terms.fee)}"
        + (", or the bank's fee if that is more." if terms.or_bank_fee else "."),
        rule
        and (
            f"After {rule.returned_checks} in {rule.within_months} months, you must pay by cash, "
            "cashier's check or money order."
        ),
    )


def _suspension(terms: receivables.SuspensionTerms) -> Sentences:
    notice = (
        _span(terms.notice_hours // 24, "day") if terms.notice_hours % 24 == 0 else _span(terms.notice_hours, "hour")
    )
    return (
        f"Service can be suspended for nonpayment after a notice of {notice}. Monthly charges run on.",
        terms.local_service_kept_section and "Unpaid toll calls and taxes never suspend local service.",
        terms.termination_dates_back_section and "If service is then ended, it ends on the day of the suspension.",
    )


def _restoration(terms: receivables.RestorationTerms) -> Sentences:
    costs = {
        "as_installed": "what installing it would",
        "cost_plus_administration": "the company's cost with an administrative charge",
        "fixed": "the listed one-time charge",
    }
    return (
        f"Restoring service costs {costs[terms.charge]}.",
        terms.at_least and f"That is at least {dollars(terms.at_least)}.",
    )


def _deposit(terms: receivables.DepositTerms) -> Sentences:
    if not terms.allowed:
        return ("The company takes no deposit.",)
    most = f" of up to {_span(terms.most_months, 'month')} of charges" if terms.most_months else ""
    return f"The company may ask for a deposit{most}.", terms.interest and "It earns interest."


def _advance(terms: receivables.AdvancePaymentTerms) -> Sentences:
    of = {"usage": "usage", "recurring": "monthly charges", "all_charges": "charges"}[terms.of]
    more = ", and the one-time charges" if terms.plus_one_time else ""
    return (f"The company may ask to be paid ahead for {_span(terms.most_months, 'month')} of {of}{more}.",)


def _disputes(terms: receivables.DisputeTerms) -> Sentences:
    limit = " and ".join(_span(count, unit) for count, unit in ((terms.years, "year"), (terms.days, "day")) if count)
    return (
        f"You can dispute a bill for {limit or 'the day'} from its date.",
        terms.interest and "What you paid and is then upheld comes back with interest.",
        terms.denied_due_days is not None
        and (
            f"A denied amount is due {_span(terms.denied_due_days, 'day')} after the denial, and never before its bill."
        ),
        terms.review_offered and "You can have a denial reviewed.",
        terms.appeal_to and f"You can appeal to the {terms.appeal_to.name}.",
        terms.settlement_closes_bill and "A settlement closes the bill to further claims.",
    )


def _outages(terms: receivables.OutageTerms) -> Sentences:
    hourly, schedule = terms.hourly, terms.schedule
    return (
        hourly
        and (
            f"An outage of {_span(hourly.from_hours, 'hour')} or more earns 1/{hourly.hours_in_month} of the "
            "monthly charge for each hour."
        ),
        hourly
        and hourly.part_hour_over_minutes is not None
        and f"A part hour counts when it is over {hourly.part_hour_over_minutes} minutes.",
        hourly and hourly.credit_over and f"A credit of {dollars(hourly.credit_over)} or less is not given.",
        schedule
        and "An outage earns days of the monthly charge: "
        + ", ".join(f"{step.days} from {step.from_minutes} minutes" for step in schedule.first_day)
        + "; and more after the first day.",
        terms.claim_days is not None and f"Claim it within {_span(terms.claim_days, 'day')}.",
    )


def _services(terms: orders.ServiceTerms) -> Sentences:
    notice = terms.disconnection_notice_days
    return (
        "Part of a month is billed in thirtieths.",
        terms.months_in_advance and "Each bill charges the month after its own.",
        terms.minimum_months and f"A service is billed for at least {_span(terms.minimum_months, 'month')}.",
        f"Ending one takes a notice of {_span(notice, 'day')}." if notice else "You can end one on any day.",
    )


def _ordering(terms: orders.OrderTerms | retail.RetailOrderTerms) -> Sentences:
    if isinstance(terms, retail.RetailOrderTerms):
        return ("Each order for service draws the service order charge, and new lines the installation charge.",)
    return tuple(
        f"{f'Up to {band.up_to_trunks}' if band.up_to_trunks else 'Any number of'} trunks take "
        f"{_span(band.days, 'business day' if band.business_days else 'day')}."
        for band in terms.standard
    )


def _jurisdiction(terms: factors.JurisdictionTerms) -> Sentences:
    by_piu = [each.label.lower() for each in Traffic if terms.share.method_for(each) is ShareMethod.PIU]
    return (
        "A call is interstate or intrastate as its numbers show, and otherwise by your PIU.",
        by_piu and f"{' and '.join(by_piu).capitalize()} minutes go by the PIU alone.",
        "Without a report, the PIU is "
        f"{'measured from your calls, or else ' if terms.measured_piu_for else ''}{terms.default_piu}%.",
    )


def _reports(terms: factors.ReportTerms) -> Sentences:
    due = f"on day {terms.due_day}" if terms.due_day else f"{terms.due_business_days} business days after the first day"
    counts = {"next_day": "the next day", "day_after_due": "the day after that", "next_month": "the next month"}
    return (
        f"A report is due {due} of each quarter, and counts from {counts[terms.in_force]}.",
        terms.late == "next_quarter" and "A late one waits for the next quarter.",
        terms.audits and f"It can be audited {_times(terms.audits.per_year)} a year.",
    )


def _pvu(terms: factors.PvuTerms) -> Sentences:
    reach = " and ".join(each.label.lower() for each in Traffic if each in terms.reach) or "no"
    return (f"The VoIP share of {reach} intrastate minutes takes interstate rates.",)


_BLOCKS: dict[str, tuple[str, Callable[[Any], Sentences]]] = {
    "payment": ("Payment", lambda terms: (f"A bill is due {_span(terms.due_days, 'day')} after its date.",)),
    "late_charge": ("Late charge", _late),
    "returned_check": ("Returned checks", _returned_check),
    "disputes": ("Disputes", _disputes),
    "outages": ("Outage credits", _outages),
    "suspension": ("Suspension", _suspension),
    "restoration": ("Restoration", _restoration),
    "deposit": ("Deposits", _deposit),
    "advance_payment": ("Advance payments", _advance),
    "services": ("Monthly services", _services),
    "ordering": ("Orders", _ordering),
    "construction": (
        "Special construction",
        lambda terms: (
            "Ending early costs the agreed share of its cost for each month left, "
            f"discounted at {terms.discount_percent}% a year.",
        ),
    ),
    "jurisdiction": ("Jurisdiction", _jurisdiction),
    "piu_reports": ("PIU reports", _reports),
    "methodology": (
        "Annual PIU report",
        lambda terms: (
            f"Due each {date(2000, terms.due_month, 1):%B} {terms.due_day}. Without it, "
            f"the PIU is {terms.default_piu}% after a notice of {terms.notice_days} days.",
        ),
    ),
    "pvu": ("VoIP traffic", _pvu),
    "pvu_reports": ("PVU reports", _reports),
    "billing_name_requests": (
        "Billing names and addresses",
        lambda terms: (
            f"Answered in {terms.business_days} business days, or {terms.mechanized_business_days} if mechanized.",
        ),
    ),
    "network_blocking": (
        "Network blocking",
        lambda terms: (
            f"Blocked calls are billed if you order no more capacity within {terms.notice_days} days of a notice.",
        ),
    ),
}


def term_entries(tariff: Tariff, day: date) -> Iterator[Entry]:
    if day < tariff.effective:
        return
    for key, (name, describe) in _BLOCKS.items():
        block: Dated[Any] | None = getattr(tariff, key, None)
        if block and not (key.startswith("pvu") and day < (block.root[0].start or day)):
            terms = block.on(day)
            words = " ".join(each for each in describe(terms) if isinstance(each, str))
            yield Entry(
                f"terms-{key}", "Terms", name, words, terms.section, {}, terms.model_dump(exclude={"start", "section"})
            )
    if isinstance(tariff, StateTariff) and tariff.periods and tariff.prices_by_period(day):
        words = f"{_periods(tariff.periods)} Times are those of {tariff.time_zone.key}."
        yield Entry("terms-periods", "Terms", "Time periods", words, "", {}, tariff.periods.beginnings())
    for discount in tariff.volume_discounts if isinstance(tariff, AccessTariff) else ():
        words = (
            f"{dollars(discount.rate)} after a year in which you paid over "
            f"{dollars(discount.paid_last_year_over)} for usage, all on time."
        )
        name = f"Volume rate: {tariff.usage[discount.element].name}"
        yield Entry(
            f"volume-{discount.element}",
            "Usage",
            name,
            words,
            discount.section,
            {"": discount.rate},
            discount.model_dump(exclude={"rate"}),
        )


def _periods(periods: Periods) -> str:
    return " ".join(
        f"{name.capitalize()}: "
        + "; ".join(
            f"{'every day' if len(span.days) == 7 else ', '.join(span.days).title()} {clock_time(span.start)} "
            f"to {clock_time(span.until)}"
            for span in spans
        )
        + "."
        for name, spans in periods.root.items()
    )
