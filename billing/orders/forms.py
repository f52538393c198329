from typing import Any

from django import forms

from billing.accounts.models import Account
from billing.common.fields import DayField, LongTextField
from billing.factors.forms import PercentField
from billing.orders.models import (
    CHANGE_KINDS,
    MOST_BHMC,
    MOST_TERM_MONTHS,
    MOST_TRUNKS,
    Direction,
    OrderedService,
    OrderKind,
    ServiceOrder,
)
from billing.orders.requests import LEAST_BLOCKING_PERCENT, MOST_BLOCKING_PERCENT
from billing.orders.supplements import DESIGN_FIELDS
from tariffs.vocabulary import Route


def _lata_field(**options: Any) -> forms.RegexField:
    return forms.RegexField(
        r"^[0-9]{3}([0-9]{2})?$",
        label="LATA",
        help_text="The office's local access and transport area: a number, such as 228.",
        error_messages={"invalid": "Enter the LATA's number: 3 or 5 digits."},
        **options,
    )


class SizeForm(forms.Form):
    trunks = forms.IntegerField(
        required=False, min_value=1, max_value=MOST_TRUNKS, help_text="Each carries one call at a time."
    )
    bhmc = forms.IntegerField(
        label="Or busy-hour minutes (BHMC)",
        required=False,
        min_value=1,
        max_value=MOST_BHMC,
        help_text="The minutes of calls in your busiest hour. We work out the trunks.",
    )


class OrderDatesForm(SizeForm):
    """The fields that decide an order's interval and charges."""

    blocking_percent = forms.DecimalField(
        label="Blocking rate, in percent",
        required=False,
        min_value=LEAST_BLOCKING_PERCENT,
        max_value=MOST_BLOCKING_PERCENT,
        decimal_places=2,
    )
    ss7 = forms.BooleanField(label="SS7 signaling", required=False)
    wanted = DayField(label="Desired due date (DDD)", required=False, help_text="Leave blank for the standard date.")
    piu = PercentField(required=False)
    lata = _lata_field(required=False)


class ContactForm(forms.Form):
    pon = forms.CharField(label="PON", max_length=16, help_text="Your own purchase order number.")
    contact_name = forms.CharField(max_length=120)
    contact_phone = forms.CharField(max_length=30)


class DesignForm(forms.Form):
    direction = forms.ChoiceField(
        choices=Direction.choices(),
        help_text="Originating calls come from our customers; terminating calls go to them.",
    )
    route = forms.ChoiceField(
        label="Routing",
        choices=Route.choices(),
        help_text="Direct trunks reach one end office. A tandem switch reaches all those behind it.",
    )
    traffic_estimate = forms.IntegerField(
        required=False, min_value=1, max_value=2_000_000_000, help_text="Minutes a month. Needed for tandem routing."
    )
    ss7 = forms.BooleanField(
        label="SS7 signaling", required=False, help_text="Calls are set up over a separate signaling network."
    )
    point_codes = forms.CharField(required=False, max_length=120, help_text="Your switches' SS7 addresses.")


class OrderFields(ContactForm, DesignForm, OrderDatesForm):
    service = forms.ChoiceField(
        choices=OrderedService.choices(), help_text="Feature Group D is the usual access for long-distance calls."
    )
    lata = _lata_field()
    piu = PercentField(
        label="PIU",
        help_text=(
            "Expected percent interstate use. It shares these trunks' charges between the tariffs, "
            "and stands for any PIU never reported."
        ),
    )
    term_months = forms.IntegerField(
        label="Term, in months", required=False, min_value=1, max_value=MOST_TERM_MONTHS,
        help_text="Only if your contract has one. Ending sooner draws a termination charge.",
    )  # fmt: skip
    location = forms.CharField(
        label="Your premises", required=False, max_length=200, help_text="The address of your point of presence."
    )
    remarks = LongTextField(label="Options and remarks", required=False, max_length=4000)


def option_choices(account: Account) -> list[tuple[str, str]]:
    elements = (each for tariff in (account.tariff, account.interstate_tariff) for each in tariff.usage.values())
    return sorted({each.option: each.name for each in elements if each.option}.items())


class OrderForm(OrderFields):
    def __init__(self, *args: Any, account: Account, as_draft: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        offices, terms = account.offices(), account.access_tariff.ordering.on(account.today())
        self.fields["office"] = forms.ModelChoiceField(
            offices,
            to_field_name="clli",
            required=offices.exists(),
            empty_label="Choose…",
            help_text="By its CLLI code: the end office, or the tandem for tandem routing.",
        )
        self.fields[
            "blocking_percent"
        ].help_text = f"How many busy-hour calls may find no trunk free. Blank for {terms.blocking_percent}%."
        if terms.ss7_needs_point_codes:
            self.fields["point_codes"].help_text = "Your switches' SS7 addresses. This tariff needs them with SS7."
        if choices := option_choices(account):
            self.fields["options"] = forms.MultipleChoiceField(
                label="Toll-free features",
                choices=choices,
                required=False,
                widget=forms.CheckboxSelectMultiple,
                help_text="Each is charged by the query.",
            )
        for name in ("lata", "piu", "office", "contact_name", "contact_phone") if as_draft else ():
            self.fields[name].required = False


class ConstructionForm(ContactForm):
    location = forms.CharField(label="Where", max_length=200)
    wanted = DayField(label="Desired due date (DDD)", required=False)
    remarks = LongTextField(label="What you need", max_length=4000)


class ChangeCostForm(forms.Form):
    """The fields that decide the dates and charges of a move, change or disconnection."""

    kind = forms.ChoiceField(
        label="What to do",
        choices=[(kind.value, kind.label) for kind in CHANGE_KINDS],
        initial=OrderKind.DISCONNECTION.value,
    )
    quantity = forms.IntegerField(
        label="How many", required=False, min_value=1, max_value=MOST_TRUNKS, help_text="Blank for all."
    )
    wanted = DayField(
        label="Desired due date (DDD)",
        required=False,
        help_text="Of a disconnection, the last day of service. Blank for the soonest.",
    )


class ChangeForm(ContactForm, ChangeCostForm):
    location = forms.CharField(label="Moves to", required=False, max_length=200, help_text="For a move.")
    label = forms.CharField(label="New circuit id", required=False, max_length=60)
    remarks = LongTextField(label="Details", required=False, max_length=4000, help_text="Needed for a change.")


class RemarkForm(forms.Form):
    text = LongTextField(label="Remarks", required=False, max_length=4000)


class MessageForm(forms.Form):
    text = LongTextField(label="Message", max_length=4000)


class NewDateForm(RemarkForm):
    wanted = DayField(label="New desired due date (DDD)")

    field_order = ("wanted",)


class NewSizeForm(RemarkForm, SizeForm):
    pass


class NewDesignForm(DesignForm):
    text = LongTextField(label="What changes", max_length=4000)

    def clean(self) -> dict[str, Any]:
        entered = dict(self.cleaned_data)
        return {"design": {name: entered.pop(name) for name in DESIGN_FIELDS if name in entered}, **entered}


class QuoteAcceptanceForm(forms.Form):
    quote = forms.IntegerField(widget=forms.HiddenInput)


def initial_from(order: ServiceOrder) -> dict[str, Any]:
    initial = {field.name: getattr(order, field.name) for field in order._meta.fields}
    return initial | {
        "trunks": None if order.bhmc else order.trunks,
        "office": order.office and order.office.clli,
        "quote": order.quote and order.quote.pk,
    }
