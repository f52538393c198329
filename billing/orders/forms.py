from typing import Any

from django import forms

from billing.accounts.models import Account
from billing.common.fields import DayField, LongTextField
from billing.factors.forms import PercentField
from billing.orders.models import MOST_TRUNKS, Direction, OrderedService
from tariffs.vocabulary import Route


class OrderDatesForm(forms.Form):
    """The fields that decide an order's interval."""

    trunks = forms.IntegerField(min_value=1, max_value=MOST_TRUNKS)
    ss7 = forms.BooleanField(label="SS7 signaling", required=False)
    wanted = DayField(label="Desired due date (DDD)", required=False, help_text="Leave blank for the standard date.")


class OrderForm(OrderDatesForm):
    pon = forms.CharField(label="PON", max_length=16, help_text="Your own purchase order number.")
    service = forms.ChoiceField(choices=OrderedService.choices())
    lata = forms.RegexField(
        r"^[0-9]{3}([0-9]{2})?$",
        label="LATA",
        help_text="Its number, such as 228.",
        error_messages={"invalid": "Enter the LATA's number: 3 or 5 digits."},
    )
    direction = forms.ChoiceField(choices=Direction.choices())
    route = forms.ChoiceField(label="Routing", choices=Route.choices())
    traffic_estimate = forms.IntegerField(
        required=False, min_value=1, max_value=2_000_000_000, help_text="Minutes a month. Needed for tandem routing."
    )
    point_codes = forms.CharField(required=False, max_length=120, help_text="For trunks with SS7 signaling.")
    piu = PercentField(label="PIU", help_text="Expected percent interstate use. It stands until your first report.")
    contact_name = forms.CharField(max_length=120)
    contact_phone = forms.CharField(max_length=30)
    remarks = LongTextField(label="Options and remarks", required=False, max_length=4000)

    def __init__(self, *args: Any, account: Account, **options: Any) -> None:
        super().__init__(*args, **options)
        offices = account.offices()
        self.fields["office"] = forms.ModelChoiceField(
            offices,
            to_field_name="clli",
            required=offices.exists(),
            empty_label="Choose…",
            help_text="The end office, or the tandem for tandem routing.",
        )
