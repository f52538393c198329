from django.dispatch import Signal

directory_changed = Signal()
"""An office or an account was saved, so calls that were held may now have a home."""
