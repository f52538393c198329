"""Each is sent inside the transaction that makes the change, and carries the dispute as `instance`."""

from django.dispatch import Signal

dispute_filed = Signal()
dispute_decided = Signal()
