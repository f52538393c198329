from django.dispatch import Signal

deposit_moved = Signal()
"""Sent inside the transaction, with the move as `instance`."""
