"""What every part of a tariff file shares: strictness, citations and dates."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, Generic, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, RootModel, model_validator


def _iso_date(value: Any) -> Any:
    # Left to itself, pydantic reads a string of digits as a Unix time.
    try:
        return date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError(f"{value!r} is not a date; write it as YYYY-MM-DD") from None


Day = Annotated[date, BeforeValidator(_iso_date)]
Text = Annotated[str, Field(min_length=1, max_length=120)]
Code = Annotated[str, Field(pattern=r"^[a-z0-9][a-z0-9_-]*$", max_length=60)]
Section = Annotated[str, Field(min_length=1, max_length=40)]
Price = Annotated[Decimal, Field(ge=0, max_digits=18, decimal_places=10)]
Money = Annotated[Decimal, Field(ge=0, max_digits=14, decimal_places=2)]
Percent = Annotated[Decimal, Field(ge=0, le=100)]
WholePercent = Annotated[int, Field(ge=0, le=100)]
Count = Annotated[int, Field(ge=0, le=100_000)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", str_strip_whitespace=True)


class Cited(Record):
    section: Section


class Terms(Cited):
    """One version of a block of terms."""

    start: Day | None = Field(default=None, alias="from")


def require_rising(values: Sequence[Any], what: str) -> None:
    for earlier, later in pairwise(values):
        if later <= earlier:
            raise ValueError(f"{what} must rise, but {later} follows {earlier}")


T = TypeVar("T", bound=Terms)


class Dated(RootModel[tuple[T, ...]], Generic[T]):
    """A block of terms, or a list of its versions. The first stands until the second's date."""

    model_config = ConfigDict(frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value

    @model_validator(mode="after")
    def _in_date_order(self) -> Self:
        if not self.root:
            raise ValueError("give at least one version")
        if any(version.start is None for version in self.root[1:]):
            raise ValueError("every version after the first needs a 'from' date")
        require_rising([version.start for version in self.root if version.start], "the dates")
        return self

    def on(self, day: date) -> T:
        started = [version for version in self.root if version.start and version.start <= day]
        return started[-1] if started else self.root[0]
