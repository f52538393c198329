"""Structured logs. Nothing here needs Django to be set up, since gunicorn's master uses it too."""
