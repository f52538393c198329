"""Mail about money after the bill."""

from typing import Any

from django.dispatch import receiver

from billing.collections.models import CollectionStep, StepKind
from billing.collections.selectors import Unpaid
from billing.collections.signals import step_taken
from billing.deposits.models import DepositMove
from billing.deposits.selectors import held_cents
from billing.deposits.signals import deposit_moved
from billing.invoices import signals as invoices
from billing.invoices.models import Invoice, LateWaiver
from billing.ledger import signals as ledger
from billing.ledger.cash_only import cash_only_since
from billing.ledger.models import Adjustment, PaymentReversal, PendingCharge, Refund
from portal.notices.audiences import tell_carrier, tell_staff


@receiver(ledger.payment_returned)
def announce_return(*, instance: PaymentReversal, fee: PendingCharge | None, **_: Any) -> None:
    account = instance.payment.account
    tell_carrier(account, "payment_returned", reversal=instance, fee=fee, cash_only=cash_only_since(account))


@receiver(ledger.refund_made)
def announce_refund(*, instance: Refund, **_: Any) -> None:
    tell_carrier(instance.account, "refund_made", refund=instance)


@receiver(deposit_moved)
def announce_deposit(*, instance: DepositMove, **_: Any) -> None:
    tell_carrier(
        instance.account, "deposit_moved", move=instance, cents=abs(instance.cents), held=held_cents(instance.account)
    )


@receiver(invoices.invoice_credited)
def announce_credit(*, instance: Adjustment, **_: Any) -> None:
    tell_carrier(instance.bill.account, "invoice_credited", adjustment=instance)


@receiver(invoices.late_charge_waived)
def announce_waiver(*, instance: LateWaiver, **_: Any) -> None:
    if instance.invoice:
        tell_carrier(instance.invoice.account, "late_charge_waived", waiver=instance)


@receiver(invoices.paper_copy_requested)
def ask_for_paper_copy(*, instance: Invoice, **_: Any) -> None:
    tell_staff(instance.account, "paper_copy_requested", invoice=instance)


@receiver(step_taken)
def send_collection_mail(*, instance: CollectionStep, overdue: list[Unpaid], **_: Any) -> None:
    account = instance.case.account
    if instance.kind != StepKind.PAUSED:
        section = account.tariff.suspension.on(instance.day).section
        tell_carrier(account, "collection_step", step=instance, overdue=overdue, section=section)
