"""Who hears of what happens on an account."""

from typing import Any

from billing.accounts.models import Account, Company
from billing.common.jobs import is_replaying
from billing.common.timeline import TimelineEvent
from billing.invoices.models import Invoice
from portal.deadlines.preferences import members_who_take
from portal.notices.tasks import send_notices
from portal.people.roles import Right

_TOPICS = {
    "order_placed": [Right.ORDERING],
    "order_answered": [Right.ORDERING],
    "order_moved": [Right.ORDERING],
    "retail_order_moved": [Right.ORDERING],
    "blocking_notice": [Right.ORDERING],
    "name_request": [Right.ORDERING],
    "cancelled_for_outages": [Right.BILLING, Right.ORDERING],
}
"""By template. All other mail is about billing."""


def tell_carrier(account: Account, template: str, *, attach: Invoice | None = None, **context: Any) -> None:
    carrier = account.carrier
    users = members_who_take(carrier, _TOPICS.get(template, [Right.BILLING]))
    addresses = sorted({carrier.billing_email.lower(), *users} - {""})
    # With nobody to write to, the notice still goes in the outbox, where staff see it as undelivered.
    _tell(account, template, context, addresses or [""], account.company.billing_email, attach)


def tell_staff(account: Account, template: str, **context: Any) -> None:
    if account.company.billing_email:
        _tell(account, template, {**context, "for_staff": True}, [account.company.billing_email], "", None)


def tell_both_sides(account: Account, template: str, event: TimelineEvent, **context: Any) -> None:
    """The carrier hears of every step but its own messages; staff, of every step that none of them took."""
    if event.by_staff or event.summary:
        tell_carrier(account, template, event=event, **context)
    if not (event.by_staff and event.by):
        tell_staff(account, template, event=event, **context)


def tell_every_office(template: str, **context: Any) -> None:
    """For what concerns the installation as a whole."""
    addresses = set(Company.objects.exclude(billing_email="").values_list("billing_email", flat=True))
    _tell(None, template, context, sorted(addresses), "", None)


def _tell(
    account: Account | None,
    template: str,
    context: dict[str, Any],
    to: list[str],
    reply_to: str,
    attach: Invoice | None,
) -> None:
    if is_replaying():
        return
    send_notices(template, {"account": account, **context}, recipients=to, reply_to=reply_to, attach=attach)
