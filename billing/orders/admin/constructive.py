from typing import Any, cast

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from billing.accounts.admin import tariff_choices
from billing.accounts.models import Account, Carrier
from billing.common.catalog import catalog
from billing.common.staff import RecordForm, ServiceAdmin, button
from billing.orders import constructive
from billing.orders.models import ConstructiveOrder
from tariffs.rules.usage import MS_PER_MINUTE
from tariffs.schema import InterstateTariff


class AccountForm(RecordForm):
    carrier = forms.ModelChoiceField(Carrier.objects.all(), required=False)
    new_carrier = forms.CharField(label="Or a new carrier", max_length=120, required=False)
    billing_email = forms.EmailField(label="Its billing email", required=False)
    number = forms.CharField(label="BAN", max_length=13)
    tariff_code = forms.ChoiceField(label="State tariff")
    interstate_tariff_code = forms.ChoiceField(
        label="Interstate tariff", choices=lambda: tariff_choices(InterstateTariff)
    )
    bill_day = forms.IntegerField(min_value=1, max_value=28)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        traffic = constructive.traffic_of(self.record)
        cast(Any, self.fields["tariff_code"]).choices = [
            (each.code, each.name) for each in catalog().access_tariffs(traffic.state)
        ]
        self.initial = {"carrier": traffic.likely_carrier, "number": f"{traffic.state}-{traffic.cic}", "bill_day": 1}
        if (
            like := Account.objects.filter(company=traffic.company, state=traffic.state, retail=False)
            .order_by("pk")
            .last()
        ):
            self.initial = dict(self.initial) | {
                name: getattr(like, name) for name in ("tariff_code", "interstate_tariff_code", "bill_day")
            }


@admin.register(ConstructiveOrder)
class ConstructiveOrderAdmin(ServiceAdmin[ConstructiveOrder]):
    list_display = fields = readonly_fields = ("cic", "where", "traffic", "first_day", "likely_carrier")
    ordering = ("first_day",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[ConstructiveOrder]:
        return constructive.constructive_orders().order_by("first_day")

    def where(self, held: ConstructiveOrder) -> str:
        traffic = constructive.traffic_of(held)
        return f"{traffic.company}, {traffic.state}"

    def traffic(self, held: ConstructiveOrder) -> str:
        traffic = constructive.traffic_of(held)
        return f"{traffic.calls:,} calls, {traffic.duration_ms // MS_PER_MINUTE:,} minutes"

    def likely_carrier(self, held: ConstructiveOrder) -> str:
        return str(constructive.traffic_of(held).likely_carrier or "No other account has this CIC")

    @button(
        "Open the account",
        form=AccountForm,
        explanation=(
            "Its first bill carries all these calls. Afterwards add any taxes to the account, "
            "and a login for a new carrier."
        ),
    )
    def open_account(self, request: HttpRequest, held: ConstructiveOrder, form: AccountForm) -> str:
        order = constructive.open_account_for(
            held=held, today=timezone.localdate(), by=str(request.user), **form.cleaned_data
        )
        return f"Account {order.account} is open, and its calls are being released."
