"""Mail about bills, factors and orders."""

from typing import Any

from django.dispatch import receiver

from billing.factors import signals as factors
from billing.factors.models import FactorReport, FactorRuling, MethodologyNotice, ReportSource
from billing.invoices.models import Invoice
from billing.invoices.signals import invoice_issued
from billing.orders import signals as orders
from billing.orders.models import ServiceOrder
from portal.notices.audiences import tell_carrier, tell_staff
from tariffs.rules.factors import methodology_deadline, methodology_notice_ends


@receiver(invoice_issued)
def send_invoice(*, instance: Invoice, **_: Any) -> None:
    tell_carrier(instance.account, "invoice_issued", attach=instance, invoice=instance)


@receiver(factors.factors_reported)
def acknowledge_factors(*, instance: FactorReport, **_: Any) -> None:
    if instance.source == ReportSource.REPORT:
        tell_carrier(instance.account, "factors_reported", report=instance)


@receiver(factors.factor_ruled_on)
def announce_ruling(*, instance: FactorRuling, **_: Any) -> None:
    tell_carrier(instance.value.report.account, "factor_ruled_on", ruling=instance)


@receiver(factors.methodology_overdue)
def send_methodology_notice(*, instance: MethodologyNotice, **_: Any) -> None:
    if methodology := instance.account.tariff.methodology:
        terms = methodology.on(instance.sent)
        deadline, ends = methodology_deadline(terms, instance.year), methodology_notice_ends(terms, instance.sent)
        tell_carrier(instance.account, "methodology_overdue", terms=terms, deadline=deadline, ends=ends)


@receiver(orders.order_placed)
def acknowledge_order(*, instance: ServiceOrder, **_: Any) -> None:
    tell_carrier(instance.account, "order_placed", order=instance)
    tell_staff(instance.account, "order_placed", order=instance)


@receiver(orders.order_answered)
def announce_order_answer(*, instance: ServiceOrder, **_: Any) -> None:
    tell_carrier(instance.account, "order_answered", order=instance)
