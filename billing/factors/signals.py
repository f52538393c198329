"""Each is sent inside the transaction that makes the record, and carries it as `instance`."""

from django.dispatch import Signal

factors_reported = Signal()
factor_ruled_on = Signal()
methodology_overdue = Signal()
