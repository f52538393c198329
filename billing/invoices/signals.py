from django.dispatch import Signal

invoice_issued = Signal()
"""Sent inside the transaction that issues it, with the invoice as `instance`."""
