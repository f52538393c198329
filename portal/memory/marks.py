"""Reads and tidies the marks that the triggers write."""

import secrets

from django.db import DEFAULT_DB_ALIAS, connection, transaction
from django.db.models import Count

from portal.memory.models import EVERYBODY, TRIGGERS_LIFTED, ChangeMark

LARGEST_TOKEN = 2**52
MARKS_WORTH_FOLDING = 200
_STATE = f"""SELECT SUM(token), MIN(carrier_number) FROM {ChangeMark._meta.db_table}
    WHERE carrier_number IN (%s, {EVERYBODY}, {TRIGGERS_LIFTED})"""


def state_of(carrier_id: int) -> int | None:
    """Differs whenever one of the carrier's watched records does. None while changes leave no marks."""
    with connection.cursor() as cursor:
        cursor.execute(_STATE, [carrier_id])
        tokens, lowest = cursor.fetchone()
    return None if lowest == TRIGGERS_LIFTED else int(tokens or 0)


def _replace_marks(carrier_number: int, using: str = DEFAULT_DB_ALIAS) -> None:
    marks = ChangeMark.objects.using(using)
    with transaction.atomic(using):
        marks.filter(carrier_number=carrier_number).delete()
        marks.create(carrier_number=carrier_number, token=1 + secrets.randbelow(LARGEST_TOKEN))


def stop_trusting_marks(using: str) -> None:
    _replace_marks(TRIGGERS_LIFTED, using)


def trust_marks_again(using: str) -> None:
    _replace_marks(EVERYBODY, using)  # For whatever changed meanwhile.
    ChangeMark.objects.using(using).filter(carrier_number=TRIGGERS_LIFTED).delete()


def fold_marks() -> None:
    """Keeps the sums quick. To a reader it is one more change."""
    counted = ChangeMark.objects.values("carrier_number").annotate(marks=Count("pk"))
    for each in list(counted.filter(marks__gte=MARKS_WORTH_FOLDING)):
        _replace_marks(each["carrier_number"])
