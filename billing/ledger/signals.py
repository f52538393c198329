"""Each is sent inside the transaction that makes the change, and carries the record as `instance`."""

from django.dispatch import Signal

payment_returned = Signal()
refund_made = Signal()
payment_reversed = Signal()
