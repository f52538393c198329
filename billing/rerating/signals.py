from django.dispatch import Signal

trued_up = Signal()
"""Sent inside the transaction, with the true-up as `instance`."""
