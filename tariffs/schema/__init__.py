"""The shape of a tariff file. docs/tariffs.md describes it for operators."""

from tariffs.schema.tariff import AccessTariff, InterstateTariff, Tariff

__all__ = ["AccessTariff", "InterstateTariff", "Tariff"]
