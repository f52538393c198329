"""Each is sent inside the transaction, with the request as `instance`."""

from django.dispatch import Signal

names_requested = Signal()
names_answered = Signal()
