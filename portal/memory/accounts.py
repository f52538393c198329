"""What a list needs to know of all a carrier's accounts, without loading each one and its tariff."""

from datetime import date
from functools import cached_property

from django.db.models import Q
from django.utils import timezone

from billing.accounts.models import Account
from billing.common.precompiled import Precompiled
from billing.invoices.schedule import local_day

_TARIFF_FIELDS = ("retail", "tariff_code", "supplement_code", "territory", "rate_group")
_ROWS = Precompiled(lambda: Account.objects.of_slot().values_list("pk", "number", "closed", *_TARIFF_FIELDS))


class Accounts:
    def __init__(self, carrier_id: int) -> None:
        self._rows = _ROWS.rows(carrier=carrier_id)
        self.ids = [row[0] for row in self._rows]
        ids: dict[tuple[object, ...], list[int]] = {}
        for row in self._rows:
            ids.setdefault(row[3:], []).append(row[0])
        self.by_tariff = [(Account(**dict(zip(_TARIFF_FIELDS, key, strict=True))), each) for key, each in ids.items()]
        """For each tariff in use: an unsaved account under it, and the ids of the accounts that it stands for."""
        self._days = self._days_now()

    def _days_now(self) -> list[date]:
        now = timezone.now()
        return [local_day(stand_in, now) for stand_in, _ in self.by_tariff]

    def on_the_same_days(self) -> bool:
        """Midnight has not passed for any of them since they were read."""
        return self._days == self._days_now()

    @cached_property
    def today(self) -> dict[int, date]:
        """By id, as accounts lie in several time zones."""
        return {pk: day for day, (_, ids) in zip(self._days, self.by_tariff, strict=True) for pk in ids}

    def numbers(self, *, retail: bool | None = None) -> dict[int, str]:
        """By id, in order. Of one kind, if it is given."""
        return {row[0]: row[1] for row in self._rows if retail in (None, row[3])}

    @cached_property
    def open_numbers(self) -> dict[int, str]:
        """By id, of those that are not closed."""
        return {pk: number for pk, number, closed, *_ in self._rows if not closed}

    def before_today(self, path: str) -> Q:
        """Rows with an `account`, whose date in that path has passed there."""
        days = sorted(set(self._days)) or [date.min]
        passed = Q(**{f"{path}__lt": days[0]})
        for day in days[1:]:
            passed |= Q(**{f"{path}__lt": day}, account__among=[pk for pk in self.today if self.today[pk] == day])
        return passed
