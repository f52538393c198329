"""Django's sessions in the database, with a quicker form of the query that begins every request."""

from typing import Any

from django.contrib.sessions.backends import db
from django.db.models import CharField, DateTimeField
from django.utils import timezone

from billing.common.precompiled import Precompiled, Slot

_LIVE = Precompiled(
    lambda: db.SessionStore.get_model_class().objects.filter(
        session_key=Slot("key", CharField()), expire_date__gt=Slot("now", DateTimeField())
    )
)


class SessionStore(db.SessionStore):
    """Its name is part of each session's signature."""

    def _get_session_from_db(self) -> Any:
        if found := _LIVE.rows(key=self.session_key, now=timezone.now()):
            return found[0]
        self._session_key = None
        return None
