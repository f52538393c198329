"""A retail order's life, up to the work itself."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed
from billing.charges.models import Service
from billing.charges.retail_lines import tidy_label
from billing.common.refusals import RefusedError, entered_cents, entered_text, save_valid
from billing.common.steps import Step, stored
from billing.ledger.models import PendingCharge
from billing.ledger.posting import leave_for_next_bill
from billing.retail import offers, selectors, signals
from billing.retail.models import OPEN, RetailEvent, RetailItem, RetailKind, RetailOrder, RetailStatus
from tariffs.rules.calendar import add_months, format_day
from tariffs.rules.money import format_money
from tariffs.vocabulary import Jurisdiction, LineKind, format_number

MOST_OF_ONE_ITEM = 1000
MOST_LINES = 200
MOST_MONTHS_AHEAD = 12


@dataclass(frozen=True)
class Sketch:
    """An order that is checked, and not saved."""

    order: RetailOrder
    items: list[RetailItem]

    @property
    def estimate(self) -> offers.Estimate:
        return offers.estimate(self.order.account, self.order.kind, self.items, self.order.wanted)

    @property
    def notes(self) -> list[str]:
        """What the customer might not expect."""
        return [note for item in self.items if (note := self._note(item))]

    def _note(self, item: RetailItem) -> str:
        account, line = self.order.account, self.order.line
        if item.service:
            if not item.service.last_day and (through := selectors.paid_through(item.service)) > self.order.wanted:
                return f"{item.name} is billed through {format_day(through)}, the end of its minimum period."
        elif line:
            if account.services.filter(label=line, element=item.element, last_day=None).exists():
                return f"{format_number(line)} already has {item.name}. You would pay for it again."
        elif offers.is_monthly(account, item) and not offers.new_lines(account, [item]):
            on_each = offers.goes_on_each_line(account, item, self.items)
            return (
                f"{item.name} goes on {'each new line' if on_each else 'the account as a whole, and on no one line'}."
            )
        return ""


def _new_order(account: Account, kind: RetailKind, wanted: date | None, earliest: date, today: date) -> RetailOrder:
    refuse_if_closed(account)
    earliest = max(earliest, account.opened)
    if wanted and not earliest <= wanted <= add_months(earliest, MOST_MONTHS_AHEAD):
        raise RefusedError(f"Choose a day from {format_day(earliest)}, and within a year.", field="wanted")
    return RetailOrder(account=account, kind=kind, ordered=today, wanted=wanted or earliest)


def sketch_addition(
    *, account: Account, quantities: Mapping[str, int], today: date, line: str = "", wanted: date | None = None
) -> Sketch:
    """`line` is the number, already in service, that the features are for."""
    order = _new_order(account, RetailKind.ADD, wanted, today, today)
    offered, items = offers.offers(account, order.wanted), []
    for element, quantity in quantities.items():
        if element not in offered:
            raise RefusedError(f"{element[:60]} cannot be ordered on account {account}.", field="quantities")
        if not 1 <= quantity <= MOST_OF_ONE_ITEM:
            raise RefusedError(f"A quantity is from 1 to {MOST_OF_ONE_ITEM:,}.", field="quantities")
        items.append(RetailItem(element=element, name=offered[element].charge.name, quantity=quantity))
    if not items:
        raise RefusedError("Give a quantity for at least one item.", field="quantities")
    if (lines := offers.new_lines(account, items)) > MOST_LINES:
        raise RefusedError(f"One order takes {MOST_LINES} lines at most.", field="quantities")
    order.line = tidy_label(line.strip())
    if order.line and lines:
        raise RefusedError("Order new lines apart from the features for a line that you have.", field="line")
    if order.line and order.line not in selectors.numbers_in_service(account):
        raise RefusedError(f"Account {account} has no such line in service.", field="line")
    return Sketch(order, items)


def sketch_request(*, service: Service, kind: str, today: date, wanted: date | None = None) -> Sketch:
    """To disconnect, suspend or restore a service. A line takes its features along."""
    account = service.account
    notice = account.retail_tariff.services.on(today).disconnection_notice_days if kind == RetailKind.DISCONNECT else 0
    services = selectors.with_its_features(service)
    if other := selectors.open_order_for(*services):
        raise RefusedError(f"{other} for this service is still open.")
    if kind not in selectors.possible_requests(service):
        raise RefusedError(f"You cannot {kind} {service} as it stands.", field="kind")
    earliest = max(today + timedelta(days=notice), service.first_day)
    order = _new_order(account, RetailKind(kind), wanted, earliest, today)
    order.line = service.telephone_number
    items = [
        RetailItem(element=each.element, name=each.name, quantity=each.quantity, service=each) for each in services
    ]
    return Sketch(order, items)


@transaction.atomic
def order_additions(
    *, account: Account, quantities: Mapping[str, int], today: date, line: str = "", wanted: date | None = None,
    remarks: str = "", by: str = "", by_staff: bool = False,
) -> RetailOrder:  # fmt: skip
    sketch = sketch_addition(
        account=lock_account(account), quantities=quantities, line=line, wanted=wanted, today=today
    )
    return _place(sketch, remarks, by, by_staff)


@transaction.atomic
def request_change(
    *, service: Service, kind: str, today: date, wanted: date | None = None, remarks: str = "", by: str = "",
    by_staff: bool = False,
) -> RetailOrder:  # fmt: skip
    lock_account(service.account)
    sketch = sketch_request(service=Service.objects.get(pk=service.pk), kind=kind, wanted=wanted, today=today)
    return _place(sketch, remarks, by, by_staff)


def _place(sketch: Sketch, remarks: str, by: str, by_staff: bool) -> RetailOrder:
    order, cost = sketch.order, sketch.estimate
    order.remarks, order.ordered_by = remarks.strip(), by
    save_valid(order)
    order.items.add(*sketch.items, bulk=False)
    more_or_less = f"{format_money(abs(cost.monthly_cents))} a month {'less' if cost.monthly_cents < 0 else 'more'}"
    summary = f"Wanted on {format_day(order.wanted)}. {more_or_less}, and {format_money(cost.one_time_cents)} once."
    record(order, "Submitted", summary, order.remarks, today=order.ordered, by=by, by_staff=by_staff)
    return order


def locked(order: RetailOrder, statuses: Collection[str] = OPEN) -> RetailOrder:
    lock_account(order.account)
    order = RetailOrder.objects.get(pk=order.pk)
    if order.status not in statuses:
        raise RefusedError(f"That cannot be done, since {order} is {order.get_status_display().lower()}.")
    return order


def record(order: RetailOrder, title: str, summary: str, text: str, *, today: date, by: str, by_staff: bool) -> None:
    """Saves the order too."""
    order.save()
    event = order.events.create(title=title, summary=summary, text=text.strip(), day=today, by=by, by_staff=by_staff)
    signals.order_moved.send(RetailEvent, instance=event)


@transaction.atomic
def confirm_order(*, order: RetailOrder, due: date, today: date, note: str = "", by: str = "") -> None:
    """Again, to move the date."""
    order = locked(order)
    if due < today:
        raise RefusedError("Choose today or a later day.", field="due")
    order.status, order.confirmed_date = RetailStatus.CONFIRMED, due
    record(order, "Confirmed", f"It will be done on {format_day(due)}.", note, today=today, by=by, by_staff=True)


@transaction.atomic
def reject_order(*, order: RetailOrder, reason: str, today: date, by: str = "") -> None:
    order, reason = locked(order), entered_text(reason, field="reason", asking="Give the reason.")
    order.status = RetailStatus.REJECTED
    record(order, "Rejected", "Nothing is charged.", reason, today=today, by=by, by_staff=True)


@transaction.atomic
def cancel_order(*, order: RetailOrder, today: date, text: str = "", by: str = "", by_staff: bool = False) -> None:
    order = locked(order)
    order.status = RetailStatus.CANCELLED
    summary = "Work already done on it may be charged." if may_charge_work(order) else "Nothing is charged."
    record(order, "Cancelled", summary, text, today=today, by=by, by_staff=by_staff)


@transaction.atomic
def write_on_order(*, order: RetailOrder, text: str, today: date, by: str = "", by_staff: bool = False) -> None:
    order, text = locked(order, list(RetailStatus)), entered_text(text, field="text", asking="Write the message.")
    record(order, "Message", "", text, today=today, by=by, by_staff=by_staff)


def may_charge_work(order: RetailOrder) -> bool:
    begun = order.kind == RetailKind.ADD and order.confirmed_date is not None
    return begun and order.status == RetailStatus.CANCELLED and not order.charges.filter(cancelled=None).exists()


@transaction.atomic
def charge_work_done(*, order: RetailOrder, spent: Decimal, today: date, by: str = "") -> PendingCharge:
    """For an order that was cancelled after it was confirmed: at most what its minimum period would have cost."""
    order = locked(order, [RetailStatus.CANCELLED])
    if not may_charge_work(order):
        raise RefusedError("There is no work left to charge on this order.")
    account, cents = order.account, entered_cents(spent, field="spent")
    terms = account.tariff.services.on(today)
    section = account.retail_tariff.ordering.on(today).cancellation_section or terms.section
    cost = offers.estimate(account, order.kind, list(order.items.all()), order.wanted)
    most = cost.one_time_cents + cost.monthly_cents * terms.minimum_months
    working = (
        f"The lesser of the {format_money(cents)} spent, and the {format_money(most)} that the order's one-time "
        "charges and minimum period come to."
    )
    charge = PendingCharge(
        kind=LineKind.ONE_TIME,
        description=f"Work done on cancelled {str(order).replace('Order', 'order')}",
        jurisdiction=Jurisdiction.INTRASTATE,
        cents=min(cents, most),
        steps=stored([Step("Amount", working, format_money(min(cents, most)), section)]),
    ).citing(account.tariff, section)
    order.charges.add(leave_for_next_bill(charge, account=account, day=today, by=by))
    summary = f"{format_money(charge.cents)} goes on the next bill. {working}"
    record(order, "Work charged", summary, "", today=today, by=by, by_staff=True)
    return charge
