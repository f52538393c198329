"""Loaded once by the fork server, so that a worker, beat or clerk starts in milliseconds."""

import gc
from importlib import import_module

import django
from celery import signals

from tests.chaos import clock

# Before the product's own receivers, which read the time.
signals.task_prerun.connect(clock.follow)
signals.task_received.connect(clock.follow)
django.setup()

for module in ("weasyprint", "portal.urls", "celery.apps.worker", "celery.apps.beat", "tests.chaos.roles"):
    import_module(module)
app = import_module("portal.celery").app
app.loader.import_default_modules()
gc.freeze()
