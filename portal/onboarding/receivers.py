"""Mail about bills that wait for approval."""

from typing import Any

from django.dispatch import receiver

from billing.invoices.holding import bills_held
from billing.invoices.models import HeldBill
from portal.notices.audiences import tell_staff

MOST_LISTED = 20


@receiver(bills_held)
def ask_for_approval(*, held: list[HeldBill], **_: Any) -> None:
    tell_staff(held[0].account, "bills_held", count=len(held), listed=held[:MOST_LISTED], more=len(held[MOST_LISTED:]))
