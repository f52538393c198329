from django.dispatch import Signal

order_moved = Signal()
"""Sent inside the transaction, with the timeline's new event as `instance`."""
