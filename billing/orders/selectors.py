from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from billing.accounts.models import Account
from billing.charges.models import Service
from billing.orders.models import (
    DESK_KINDS,
    PENDING,
    BlockingNotice,
    OrderKind,
    OrderStatus,
    Quote,
    ServiceOrder,
    Supplement,
    SupplementStatus,
)
from tariffs.rules import orders as rules
from tariffs.rules.calendar import ONE_DAY, add_business_days
from tariffs.rules.termination import term_ends

PRIME_RATE_BUSINESS_DAYS = 3


def untaken_billing_starts(order: ServiceOrder) -> date | None:
    if order.status != OrderStatus.READY or not (order.confirmed_date and order.ready):
        return None
    from_original = order.terms.changes.untaken_counts_from == "original_date"
    due = (from_original and order.original_date) or order.confirmed_date
    return rules.untaken_billing_starts(order.terms, due=due, ready=order.ready)


def billing_starts_if_taken(order: ServiceOrder, today: date) -> date:
    untaken = untaken_billing_starts(order)
    return untaken if untaken and untaken <= today else rules.billing_starts(order.terms, order.ready or today)


def last_day(order: ServiceOrder) -> date:
    """Of a disconnection: as confirmed, or else the later of what is wanted and what the notice allows."""
    return order.confirmed_date or max(order.wanted or date.min, order.standard_date or order.ordered)


def cuts_term_short(order: ServiceOrder) -> bool:
    """A term that ends within the minimum period is paid for by that."""
    service = order.existing if order.kind == OrderKind.DISCONNECTION else None
    if service is None or service.term_ends is None or service.term_ends <= last_day(order):
        return False
    minimum_months = order.account.tariff.services.on(service.first_day).minimum_months
    return service.term_ends >= term_ends(service.first_day, minimum_months)


def set_discount_percent(order: ServiceOrder) -> Decimal | None:
    """None where it is the prime rate, which staff enter."""
    terms = order.account.tariff.services.on(order.ordered)
    if order.for_cause and terms.for_cause_discount_percent is not None:
        return terms.for_cause_discount_percent
    return None if terms.early_termination_discount == "prime_rate" else Decimal(0)


def day_to_price_termination(order: ServiceOrder) -> date:
    if set_discount_percent(order) is None:
        return add_business_days(order.account.tariff, last_day(order), PRIME_RATE_BUSINESS_DAYS)
    return last_day(order) + (ONE_DAY * (not order.for_cause))


def next_deadline(order: ServiceOrder) -> date | None:
    if order.status == OrderStatus.SUBMITTED:
        return order.wanted or order.standard_date or order.first_service_by or order.ordered
    if order.status == OrderStatus.CONFIRMED:
        return day_to_price_termination(order) if cuts_term_short(order) else order.advance_due or order.confirmed_date
    return (untaken_billing_starts(order) or order.ready) if order.status == OrderStatus.READY else None


def latest_quote(order: ServiceOrder) -> Quote | None:
    """Needs no query once the quotes are prefetched."""
    return max(order.quotes.all(), key=lambda quote: quote.pk, default=None)


def advance_held_cents(order: ServiceOrder) -> int:
    return sum(move.cents for move in order.advance_moves.all())


def why_not_changeable(service: Service) -> str:
    if service.element == service.account.access_tariff.presubscription.line_charge:
        return "This charge follows your count of presubscribed lines."
    if service.last_day:
        return f"{service} already has its last day."
    pending = service.orders.filter(status__in=PENDING).first()
    return f"{pending} for this service is still open." if pending else ""


def undecided_supplement(order: ServiceOrder) -> Supplement | None:
    return order.supplements.filter(status__in=(SupplementStatus.WAITING, SupplementStatus.AWAITING_WRITING)).first()


def orders_for_more_trunks(account: Account | OuterRef, *, since: date | OuterRef) -> QuerySet[ServiceOrder]:
    orders = ServiceOrder.objects.filter(account=account, ordered__gte=since, kind=OrderKind.NEW_SERVICE)
    return orders.exclude(status__in=(OrderStatus.DRAFT, OrderStatus.CANCELLED))


def unanswered_blocking_notices() -> QuerySet[BlockingNotice]:
    answers = orders_for_more_trunks(OuterRef("account"), since=OuterRef("sent"))
    return BlockingNotice.objects.filter(~Exists(answers))


def to_confirm() -> QuerySet[ServiceOrder]:
    return ServiceOrder.objects.filter(status=OrderStatus.SUBMITTED)


def awaiting_advance() -> QuerySet[ServiceOrder]:
    return ServiceOrder.objects.filter(status=OrderStatus.CONFIRMED).exclude(advance_due=None)


def to_install() -> QuerySet[ServiceOrder]:
    return ServiceOrder.objects.filter(status=OrderStatus.CONFIRMED, advance_due=None).exclude(kind__in=DESK_KINDS)


def not_yet_taken() -> QuerySet[ServiceOrder]:
    return ServiceOrder.objects.filter(status=OrderStatus.READY)


def disconnections_under_way() -> QuerySet[ServiceOrder]:
    return ServiceOrder.objects.filter(status=OrderStatus.CONFIRMED, kind=OrderKind.DISCONNECTION)


def supplements_for_staff() -> QuerySet[Supplement]:
    return Supplement.objects.filter(status__in=(SupplementStatus.WAITING, SupplementStatus.COST_TO_FOLLOW))
