"""The shape of a tariff file. docs/tariffs.md describes it for operators."""

from tariffs.schema.retail import RetailTariff
from tariffs.schema.supplement import Supplement
from tariffs.schema.tariff import AccessTariff, InterstateTariff, StateTariff, Tariff

__all__ = ["AccessTariff", "InterstateTariff", "RetailTariff", "StateTariff", "Supplement", "Tariff"]
