from django.dispatch import Signal

audit_moved = Signal()
"""Sent inside the transaction, with the timeline's new event as `instance`."""
