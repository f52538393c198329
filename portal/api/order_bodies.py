"""What the order routes take."""

from typing import Any

from rest_framework import serializers

from billing.accounts.models import Account
from billing.orders.models import (
    CHANGE_KINDS,
    MOST_BHMC,
    MOST_TERM_MONTHS,
    MOST_TRUNKS,
    NEW_KINDS,
    Direction,
    OrderedService,
    OrderKind,
)
from billing.orders.supplements import DESIGN_FIELDS
from portal.api.base import DayInput, Input, OwnRecord
from tariffs.vocabulary import Route

_LATA = r"^[0-9]{3}([0-9]{2})?$"
_NEEDED_TO_SEND = ("lata", "direction", "route", "piu")


def _count(most: int, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=most, required=False, allow_null=True, **options)


def _text(most: int) -> serializers.CharField:
    return serializers.CharField(max_length=most, default="", allow_blank=True)


class Size(Input):
    trunks = _count(MOST_TRUNKS)
    bhmc = _count(MOST_BHMC, help_text="Busy-hour minutes, in place of trunks.")


class OrderSketch(Size):
    account = OwnRecord(Account)
    kind = serializers.ChoiceField([kind.value for kind in NEW_KINDS], default=OrderKind.NEW_SERVICE.value)
    blocking_percent = serializers.DecimalField(max_digits=4, decimal_places=2, required=False, allow_null=True)
    ss7 = serializers.BooleanField(default=False)
    wanted = DayInput(required=False, allow_null=True, help_text="The desired due date.")
    piu = serializers.IntegerField(min_value=0, max_value=100, required=False)
    lata = serializers.RegexField(_LATA, required=False)


class NewOrder(OrderSketch):
    """Sending an order for new service needs `lata`, `direction`, `route`, `office`, `piu` and the contact."""

    pon = serializers.CharField(max_length=16)
    draft = serializers.BooleanField(default=False, help_text="Keeps it without sending it.")
    service = serializers.ChoiceField(OrderedService.choices(), default=OrderedService.FEATURE_GROUP_D.value)
    direction = serializers.ChoiceField(Direction.choices(), required=False)
    route = serializers.ChoiceField(Route.choices(), required=False)
    office = serializers.CharField(max_length=11, required=False, help_text="One of the account's `offices`.")
    traffic_estimate = _count(2_000_000_000)
    point_codes = _text(120)
    options = serializers.ListField(child=serializers.CharField(max_length=60), max_length=20, required=False)
    term_months = _count(MOST_TERM_MONTHS)
    location = _text(200)
    contact_name = serializers.CharField(max_length=120, required=False)
    contact_phone = serializers.CharField(max_length=30, required=False)
    remarks = _text(4000)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for_trunks = attrs["kind"] == OrderKind.NEW_SERVICE and not attrs["draft"]
        needed = (*_NEEDED_TO_SEND * for_trunks, *("contact_name", "contact_phone") * (not attrs["draft"]))
        if missing := [name for name in needed if name not in attrs]:
            raise serializers.ValidationError(dict.fromkeys(missing, "This field is required."))
        offices = {office.clli: office for office in attrs["account"].offices()}
        if (for_trunks or "office" in attrs) and attrs.get("office") not in (offices or [None]):
            raise serializers.ValidationError({"office": f"Give one of: {', '.join(offices) or 'no office'}."})
        return {"as_draft": attrs.pop("draft"), **attrs, "office": offices.get(attrs.get("office"))}


class ChangeSketch(Input):
    kind = serializers.ChoiceField([kind.value for kind in CHANGE_KINDS])
    quantity = _count(MOST_TRUNKS, help_text="By default, all of the service.")
    wanted = DayInput(required=False, allow_null=True, help_text="Of a disconnection, the last day of service.")


class NewChange(ChangeSketch):
    pon = serializers.CharField(max_length=16)
    location = _text(200)
    circuit_id = _text(60)
    remarks = _text(4000)
    contact_name = serializers.CharField(max_length=120)
    contact_phone = serializers.CharField(max_length=30)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"label": attrs.pop("circuit_id"), **attrs}


class OrderRemark(Input):
    text = _text(4000)


class OrderMessage(Input):
    text = serializers.CharField(max_length=4000)


class NewDate(OrderRemark):
    wanted = DayInput()


class NewSize(Size, OrderRemark):
    pass


class NewDesign(OrderMessage):
    direction = serializers.ChoiceField(Direction.choices(), required=False)
    route = serializers.ChoiceField(Route.choices(), required=False)
    traffic_estimate = _count(2_000_000_000)
    ss7 = serializers.BooleanField(required=False)
    point_codes = serializers.CharField(max_length=120, required=False, allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {"design": {name: attrs.pop(name) for name in DESIGN_FIELDS if name in attrs}, **attrs}


class QuoteAcceptance(Input):
    quote = serializers.IntegerField(help_text="The id of the order's `quote`.")
