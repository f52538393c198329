from collections import defaultdict
from typing import Any, cast

from django import forms

from billing.accounts.models import Account
from billing.common.fields import DayField, LongTextField
from billing.retail import offers, selectors
from billing.retail.services import MOST_OF_ONE_ITEM
from tariffs.vocabulary import format_number

_QUANTITY = "quantity-"


class RequestForm(forms.Form):
    wanted = DayField(label="Wanted on", required=False, help_text="Blank for as soon as possible.")
    remarks = LongTextField(max_length=2000, required=False, help_text="The address, and whom we should call.")


class CatalogForm(RequestForm):
    """A quantity for each thing that the account can order."""

    line = forms.ChoiceField(
        label="Features are for",
        required=False,
        help_text="With new lines, order as many of a feature as there are lines to have it on each.",
    )

    search = forms.CharField(label="Search the catalog", required=False, max_length=200, widget=forms.SearchInput)

    def __init__(self, *args: Any, account: Account, **options: Any) -> None:
        super().__init__(*args, **options)
        today = account.today()
        self.offers = offers.offers(account, today)
        numbers = [(each, format_number(each)) for each in selectors.numbers_in_service(account)]
        cast(Any, self.fields["line"]).choices = [("", "New lines, or the account"), *numbers]
        for element, offer in self.offers.items():
            self.fields[_QUANTITY + element] = forms.IntegerField(
                label=offer.charge.name, required=False, min_value=0, max_value=MOST_OF_ONE_ITEM
            )

    def headings(self) -> list[dict[str, Any]]:
        """What the search finds, and whatever has a quantity, so that nothing typed is lost."""
        rows, words = defaultdict(list), (self["search"].value() or "").casefold().split()
        for element, offer in self.offers.items():
            field, text = self[_QUANTITY + element], f"{offer.charge.heading} {offer.charge.name}".casefold()
            if field.value() or all(word in text for word in words):
                rows[offer.charge.heading].append((offer, field))
        ordered = sorted(rows, key=lambda name: all(offer.charge.per != "month" for offer, _ in rows[name]))
        return [
            {
                "name": name,
                "rows": rows[name],
                "in_use": words or not place or any(field.value() for _, field in rows[name]),
            }
            for place, name in enumerate(ordered)
        ]

    def arguments(self) -> dict[str, Any]:
        entered = self.cleaned_data
        quantities = {element: quantity for element in self.offers if (quantity := entered[_QUANTITY + element])}
        return {"quantities": quantities, "line": entered["line"], "wanted": entered["wanted"]}
