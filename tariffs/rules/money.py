"""Exact rounding, and money as whole cents."""

from decimal import Decimal
from fractions import Fraction


def round_half_away(value: Fraction) -> int:
    return _rounded_quotient(value.numerator, value.denominator)


def round_to_cents(dollars: Fraction) -> int:
    return _rounded_quotient(100 * dollars.numerator, dollars.denominator)


def _rounded_quotient(dividend: int, divisor: int) -> int:
    whole = (2 * abs(dividend) + divisor) // (2 * divisor)
    return whole if dividend >= 0 else -whole


def as_dollars(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def as_cents(dollars: Decimal) -> int:
    """For amounts that people enter, where a fraction of a cent is a mistake and not a thing to round."""
    if not dollars.is_finite() or (Fraction(dollars) * 100).denominator != 1:
        raise ValueError(f"{dollars} is not a whole number of cents")
    return int(Fraction(dollars) * 100)


def format_money(cents: int) -> str:
    return f"{'-' if cents < 0 else ''}${as_dollars(abs(cents)):,}"


def format_exact(value: Fraction | Decimal | int, most_places: int = 12) -> str:
    """Every decimal of the value, or the first few and an ellipsis when there are more."""
    scaled = abs(Fraction(value)) * 10**most_places
    whole, decimals = divmod(int(scaled), 10**most_places)
    text = f"{'-' if value < 0 else ''}{whole:,}.{decimals:0{most_places}d}"
    return text.rstrip("0").rstrip(".") if scaled.denominator == 1 else f"{text}…"
