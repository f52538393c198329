"""Mail about disputes and outage claims."""

from typing import Any

from django.dispatch import receiver

from billing.charges.models import Service
from disputes import signals
from disputes.escalations import why_no_appeal, why_no_review
from disputes.models import DisputeEvent, EventKind, OutageClaim
from disputes.outage_credit import may_cancel
from portal.notices.audiences import tell_carrier, tell_staff


@receiver(signals.dispute_moved)
def announce_step(*, instance: DisputeEvent, **_: Any) -> None:
    if instance.kind == EventKind.STAFF_NOTE:
        return
    dispute = instance.dispute
    decided = instance.kind == EventKind.DECIDED
    context = {
        "event": instance,
        "dispute": dispute,
        "may_review": decided and not why_no_review(dispute, instance.day),
        "may_appeal": decided and not why_no_appeal(dispute, instance.day),
    }
    if instance.by_staff or instance.kind != EventKind.MESSAGE:
        tell_carrier(dispute.account, "dispute_moved", attach=None, **context)
    if not instance.by_staff:
        tell_staff(dispute.account, "dispute_moved", **context)


@receiver(signals.outage_claimed)
def acknowledge_outage(*, instance: OutageClaim, **_: Any) -> None:
    tell_carrier(instance.account, "outage_claimed", claim=instance)
    tell_staff(instance.account, "outage_claimed", claim=instance)


@receiver(signals.outage_decided)
def announce_outage_decision(*, instance: OutageClaim, **_: Any) -> None:
    earned = instance.decided is not None and may_cancel(instance.service, instance.decided)
    tell_carrier(instance.account, "outage_decided", claim=instance, may_cancel=earned)


@receiver(signals.cancelled_for_outages)
def confirm_cancellation(*, instance: Service, **_: Any) -> None:
    tell_carrier(instance.account, "cancelled_for_outages", service=instance)
    tell_staff(instance.account, "cancelled_for_outages", service=instance)
