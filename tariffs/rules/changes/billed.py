"""Usage as a bill prints it, and the causes that a difference is split into."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from tariffs.rules.money import round_half_away
from tariffs.rules.pricing import exact_dollars
from tariffs.rules.usage import CallTime, GroupKey, apportioned_ms
from tariffs.vocabulary import Jurisdiction, PiuSource, ShareMethod, Term


class Cause(Term):
    VOLUME = "volume"
    FACTORS = "factors"
    RATES = "rates"
    OTHER = "other"


@dataclass(frozen=True)
class Move:
    """One thing that differs between the bills, in words."""

    cause: Cause
    what: str
    before: str
    after: str


@dataclass(frozen=True)
class Split:
    """Two amounts in cents, and what each cause adds to the first to make the second."""

    before: int = 0
    volume: int = 0
    factors: int = 0
    rates: int = 0
    other: int = 0

    @property
    def difference(self) -> int:
        return self.volume + self.factors + self.rates + self.other

    @property
    def after(self) -> int:
        return self.before + self.difference

    @property
    def moved(self) -> bool:
        return any((self.volume, self.factors, self.rates, self.other))

    @classmethod
    def total(cls, parts: Iterable["Split"]) -> Self:
        columns = zip(
            *((each.before, each.volume, each.factors, each.rates, each.other) for each in parts), strict=True
        )
        return cls(*map(sum, columns))


class Measure(NamedTuple):
    """What a rate multiplies: a jurisdiction's minutes, or its toll-free queries."""

    jurisdiction: Jurisdiction
    queries: bool = False


@dataclass(frozen=True)
class Price:
    rate: Decimal
    miles: int | None = None
    billing_percent: Decimal | None = None
    tandems: int | None = None
    source: str = ""
    """The contract or promotion, where the tariff did not set the rate."""

    @property
    def each(self) -> Fraction:
        """Dollars for one minute or query."""
        return exact_dollars(
            quantity=1, rate=self.rate, miles=self.miles, billing_percent=self.billing_percent, tandems=self.tandems
        )


@dataclass(frozen=True)
class BilledLine:
    name: str
    price: Price
    cents: int


@dataclass(frozen=True)
class Factors:
    piu: int
    source: PiuSource
    method: ShareMethod
    pvu: Fraction = Fraction(0)

    def share_of(self, time: CallTime) -> Fraction:
        piu = Fraction(self.piu, 100)
        if self.method is ShareMethod.PIU or not time.total_ms:
            return piu
        share = (time.interstate_ms + apportioned_ms(time, self.source) * piu) / time.total_ms
        return Fraction(round_half_away(share * 100), 100) if self.method is ShareMethod.CALLS_ROUNDED else share

    def divide(self, time: CallTime, minutes: int, queries: int) -> dict[Measure, int]:
        """By the steps and the rounding of a bill."""
        interstate = round_half_away(minutes * self.share_of(time))
        voip = round_half_away((minutes - interstate) * self.pvu)
        interstate_queries = round_half_away(Fraction(queries * self.piu, 100))
        return quantities(
            interstate, minutes - interstate - voip, voip, interstate_queries, queries - interstate_queries
        )


def quantities(
    interstate: int, intrastate: int, voip: int, interstate_queries: int, intrastate_queries: int
) -> dict[Measure, int]:
    return {
        Measure(Jurisdiction.INTERSTATE): interstate,
        Measure(Jurisdiction.INTRASTATE): intrastate,
        Measure(Jurisdiction.VOIP): voip,
        Measure(Jurisdiction.INTERSTATE, queries=True): interstate_queries,
        Measure(Jurisdiction.INTRASTATE, queries=True): intrastate_queries,
    }


@dataclass(frozen=True)
class BilledGroup:
    key: GroupKey
    time: CallTime
    factors: Factors
    quantities: Mapping[Measure, int]
    lines: Mapping[Measure, Mapping[str, BilledLine]]
    """By rate element. A measure with a quantity and no line was free."""

    @property
    def minutes(self) -> int:
        return sum(count for measure, count in self.quantities.items() if not measure.queries)

    @property
    def queries(self) -> int:
        return sum(count for measure, count in self.quantities.items() if measure.queries)
