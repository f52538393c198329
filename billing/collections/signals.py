from django.dispatch import Signal

step_taken = Signal()
"""Sent inside the transaction, with the step as `instance` and what is `overdue`."""
