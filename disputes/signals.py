"""Each is sent inside the transaction that makes the change, and carries the record as `instance`."""

from django.dispatch import Signal

dispute_moved = Signal()
outage_claimed = Signal()
outage_decided = Signal()
cancelled_for_outages = Signal()
