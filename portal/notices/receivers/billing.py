"""Mail about bills, factors, audits and true-ups."""

from typing import Any

from django.dispatch import receiver

from billing.audits.models import AuditEvent
from billing.audits.signals import audit_moved
from billing.factors import signals as factors
from billing.factors.models import FactorReport, FactorRuling, MethodologyNotice, ReportSource
from billing.invoices.models import Invoice, TrueUp
from billing.invoices.signals import invoice_issued
from billing.rerating.signals import trued_up
from portal.notices.audiences import tell_both_sides, tell_carrier
from portal.notices.receivers.orders import acknowledge_order as acknowledge_order  # Also importable from here.
from portal.notices.receivers.orders import announce_order_answer as announce_order_answer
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
    if methodology := instance.account.access_tariff.methodology:
        terms = methodology.on(instance.sent)
        deadline, ends = methodology_deadline(terms, instance.year), methodology_notice_ends(terms, instance.sent)
        tell_carrier(instance.account, "methodology_overdue", terms=terms, deadline=deadline, ends=ends)


@receiver(audit_moved)
def announce_audit_step(*, instance: AuditEvent, **_: Any) -> None:
    tell_both_sides(instance.audit.account, "audit_moved", instance, audit=instance.audit)


@receiver(trued_up)
def announce_true_up(*, instance: TrueUp, **_: Any) -> None:
    tell_carrier(instance.invoice.account, "trued_up", true_up=instance)
