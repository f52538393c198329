"""Network blocking: overflow calls are billed only to a carrier that was told to add trunks and did not."""

from datetime import date, timedelta

from django.db import transaction

from billing.accounts.models import Account
from billing.accounts.services import lock_account, refuse_if_closed
from billing.charges.metered import record_metered
from billing.charges.models import MeteredKind, MeteredUsage
from billing.common.refusals import RefusedError, entered_text
from billing.orders import signals
from billing.orders.models import BlockingNotice, ServiceOrder
from billing.orders.selectors import orders_for_more_trunks
from tariffs.rules.calendar import ONE_DAY, format_day, month_of
from tariffs.schema.orders import BlockingTerms


def _terms(account: Account, day: date) -> BlockingTerms:
    if account.access_tariff.network_blocking is None:
        raise RefusedError(f"The tariff of {account} has no network blocking charge.", field="account")
    return account.access_tariff.network_blocking.on(day)


@transaction.atomic
def give_blocking_notice(*, account: Account, trunk_group: str, today: date, by: str = "") -> BlockingNotice:
    account = lock_account(account)
    refuse_if_closed(account)
    terms = _terms(account, today)
    notice = account.blocking_notices.create(
        trunk_group=entered_text(trunk_group, field="trunk_group", asking="Name the trunk group.")[:120],
        sent=today,
        order_by=today + timedelta(terms.notice_days),
        section=terms.section,
        sent_by=by,
    )
    signals.blocking_noticed.send(BlockingNotice, instance=notice)
    return notice


def answering_order(notice: BlockingNotice) -> ServiceOrder | None:
    return orders_for_more_trunks(notice.account, since=notice.sent).order_by("ordered").first()


@transaction.atomic
def bill_blocked_calls(*, notice: BlockingNotice, month: date, calls: int, today: date, by: str = "") -> MeteredUsage:
    """`calls` is the account's whole count for the month; entering it again bills the difference."""
    account, answer = lock_account(notice.account), answering_order(notice)
    if answer and (answer.ordered <= notice.order_by or answer.ordered < month_of(month)):
        raise RefusedError(f"{answer} of {format_day(answer.ordered)} answered the notice.")
    if today <= notice.order_by or month_of(month) < month_of(notice.order_by + ONE_DAY):
        raise RefusedError(f"Only calls blocked after {format_day(notice.order_by)} can be billed.", field="month")
    element = _terms(account, notice.sent).charge
    row = record_metered(
        account=account,
        kind=MeteredKind.BLOCKED_CALLS,
        element=element,
        month=month,
        quantity=calls,
        today=today,
        by=by,
    )
    if row is None:
        raise RefusedError("This count changes nothing.", field="calls")
    return row
