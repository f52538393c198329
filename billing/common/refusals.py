"""How a service says no."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model
from django.forms import BaseForm

from tariffs.rules.money import as_cents, format_money

MOST_DOLLARS = Decimal("9999999999.99")

Key = TypeVar("Key")


class RefusedError(Exception):
    """The request was understood and not carried out. Nothing changed, and the message says why."""

    def __init__(self, reason: str | Mapping[str, str], *, field: str = "") -> None:
        self.reasons = {field: reason} if isinstance(reason, str) else dict(reason)
        super().__init__(" ".join(self.reasons.values()))

    def add_to(self, form: BaseForm) -> None:
        for field, reason in self.reasons.items():
            form.add_error(field if field in form.fields else None, reason)


def save_valid(record: Model, **save_options: Any) -> None:
    refuse_invalid(record)
    record.save(**save_options)


def refuse_invalid(record: Model) -> None:
    try:
        record.full_clean()
    except ValidationError as error:
        labels = {field.name: str(field.verbose_name) for field in record._meta.fields}
        raise RefusedError(
            {
                "" if name == NON_FIELD_ERRORS else name: _labelled(labels.get(name), " ".join(messages))
                for name, messages in error.message_dict.items()
            }
        ) from error


def _labelled(label: str | None, message: str) -> str:
    return f"{label[0].upper()}{label[1:]}: {message}" if label else message


def entered_cents(dollars: Decimal, *, field: str, may_be_zero: bool = False) -> int:
    if not dollars.is_finite() or dollars > MOST_DOLLARS:
        raise RefusedError("That amount is too large.", field=field)
    if dollars < 0 or (dollars == 0 and not may_be_zero):
        limit = "cannot be negative" if may_be_zero else "must be more than $0.00"
        raise RefusedError(f"The amount {limit}.", field=field)
    try:
        return as_cents(dollars)
    except ValueError:
        raise RefusedError("Give the amount in dollars and whole cents.", field=field) from None


def entered_cents_within(
    amounts: Mapping[Key, Decimal],
    limits: Mapping[Key, int],
    *,
    field: Callable[[Key], str],
    named: Callable[[Key], str],
    allowed: str,
    may_be_zero: bool = False,
) -> dict[Key, int]:
    """Several amounts, each with a limit. Refuses with every problem at once."""
    cents, problems = {}, {}
    for key, amount in amounts.items():
        try:
            cents[key] = entered_cents(amount, field=field(key), may_be_zero=may_be_zero)
        except RefusedError as refusal:
            problems[field(key)] = _labelled(named(key), str(refusal))
            continue
        if key not in limits:
            problems[field(key)] = f"There is no {named(key)} that {allowed}."
        elif cents[key] > limits[key]:
            problems[field(key)] = f"At most {format_money(limits[key])} {allowed} on {named(key)}."
    if problems:
        raise RefusedError(problems)
    return cents


def entered_text(text: str, *, field: str, asking: str) -> str:
    if not text.strip():
        raise RefusedError(asking, field=field)
    return text.strip()
