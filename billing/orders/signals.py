"""Each is sent inside the transaction that makes the change, and carries the order as `instance`."""

from django.dispatch import Signal

order_placed = Signal()
order_answered = Signal()

order_moved = Signal()
"""For every other step. It carries the timeline's new event."""
blocking_noticed = Signal()
