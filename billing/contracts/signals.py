from django.dispatch import Signal

rate_changed = Signal()
"""Sent inside the transaction that agrees or ends a special rate, with it as `instance`."""
