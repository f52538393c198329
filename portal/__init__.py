"""The way in: settings, people, pages, the API, notices, scenarios and the demo."""

from portal.celery import app as celery_app

__all__ = ["celery_app"]
