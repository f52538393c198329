from contextlib import contextmanager

import pytest
from django.apps import apps
from django.db import connection

from billing.common.refusals import RefusedError
from portal.notices.models import Notice
from portal.people.models import CarrierSecurity, Invitation, Membership


def everything_stored():
    watched = [model for model in apps.get_models() if model.__module__.startswith(("billing", "disputes"))]
    watched += [Membership, Invitation, CarrierSecurity]
    with connection.cursor() as cursor:

        def rows(model):
            cursor.execute(f"SELECT * FROM {model._meta.db_table} ORDER BY id")
            return cursor.fetchall()

        return {model: rows(model) for model in (*watched, Notice)}


@contextmanager
def refused(reason):
    """The block is refused with that reason, and changes nothing."""
    before = everything_stored()
    with pytest.raises(RefusedError) as refusal:
        yield
    assert reason in str(refusal.value)
    assert everything_stored() == before


def mail_to(recipient=""):
    """Oldest first. The carrier in a test has no address unless it is given one."""
    return list(Notice.objects.filter(recipient=recipient).order_by("pk"))
