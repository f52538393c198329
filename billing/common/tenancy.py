"""The one way that a carrier's requests reach the database."""

from typing import ClassVar, Self, TypeVar

from django.db import models

from billing.common.precompiled import Slot

Row = TypeVar("Row", bound="TenantModel")


class TenantManager(models.Manager[Row]):
    def of(self, carrier: models.Model | None) -> models.QuerySet[Row]:
        """That carrier's rows. No carrier means no rows."""
        if carrier is None or carrier.pk is None:
            return self.none()
        return self.filter(self.model.carrier_sees, **{self.model.carrier_path: carrier.pk})

    def of_slot(self) -> models.QuerySet[Row]:
        """For a `Precompiled` query, which is then run with `carrier=` an id."""
        return self.filter(self.model.carrier_sees, **{self.model.carrier_path: Slot("carrier")})


class TenantModel(models.Model):
    carrier_path: ClassVar[str] = "account__carrier"
    carrier_sees: ClassVar[models.Q] = models.Q()
    """Narrows a carrier's own rows, where some are for staff alone."""

    objects: ClassVar[TenantManager[Self]] = TenantManager()

    class Meta:
        abstract = True

    def seen_by(self) -> int | None:
        """The carrier's id, unless this row is for staff alone."""
        rows = type(self)._base_manager.filter(self.carrier_sees, pk=self.pk)
        return rows.values_list(self.carrier_path, flat=True).first()
