from django.dispatch import Signal

invoice_issued = Signal()
"""Sent inside the transaction that issues it, with the invoice as `instance`."""
invoice_credited = Signal()
late_charge_waived = Signal()
paper_copy_requested = Signal()
