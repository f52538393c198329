"""A tariff as if one day's rates and terms had always stood, so that a past month can be rated by them."""

from datetime import date
from typing import Any, TypeVar

from pydantic import BaseModel

from tariffs.schema import Tariff
from tariffs.schema.base import Dated
from tariffs.schema.elements import UsageElement

AnyTariff = TypeVar("AnyTariff", bound=Tariff)
_ALWAYS = date(1900, 1, 1)


def as_of(tariff: AnyTariff, day: date) -> AnyTariff:
    frozen: AnyTariff = _frozen(tariff, day)
    return frozen


def _frozen(part: Any, day: date) -> Any:
    if isinstance(part, dict):
        return {key: _frozen(value, day) for key, value in part.items()}
    if isinstance(part, Dated):
        terms = part.on(day)
        started = (terms.start or day) <= day
        return part.model_copy(update={"root": (terms.model_copy(update={"start": None if started else date.max}),)})
    if not isinstance(part, BaseModel):
        return part
    if rates := getattr(part, "rates", None):
        standing = [rate for rate in rates if rate.start <= day]
        if not standing and not isinstance(part, UsageElement):
            return part
        rate = (
            standing[-1].model_copy(update={"start": _ALWAYS})
            if standing
            else rates[0].model_copy(update={"start": date.max})
        )
        return part.model_copy(update={"rates": (rate,)})
    return part.model_copy(update={name: _frozen(value, day) for name, value in vars(part).items()})
