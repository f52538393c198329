from django.dispatch import Signal

step_taken = Signal()
"""Sent inside the transaction, with the step as `instance` and what is `overdue`."""
terminated = Signal()
"""With `last_day`, `today` and `by`, once the services are stopped."""
