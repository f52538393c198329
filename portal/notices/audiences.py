"""Who hears of what happens on an account."""

from typing import Any

from billing.accounts.models import Account, Company
from billing.common.jobs import is_replaying, queue
from billing.common.timeline import TimelineEvent
from billing.invoices.models import Invoice
from portal.notices.outbox import write_notices
from portal.notices.tasks import deliver_notice


def tell_carrier(account: Account, template: str, *, attach: Invoice | None = None, **context: Any) -> None:
    carrier = account.carrier
    users = carrier.memberships.filter(user__is_active=True).values_list("user__email", flat=True)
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
    for notice in write_notices(
        template, {"account": account, **context}, recipients=to, reply_to=reply_to, attach=attach
    ):
        queue(deliver_notice, notice.pk)
