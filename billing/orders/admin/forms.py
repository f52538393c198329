from datetime import date
from typing import Any

from django import forms

from billing.accounts.models import Account, Office
from billing.charges.models import Service
from billing.common.fields import DayField, DollarsField, LongTextField, NoteForm
from billing.common.staff import RecordForm
from billing.orders import disconnections, pricing, selectors
from billing.orders.forms import ChangeForm, NewDesignForm, OrderFields, QuoteAcceptanceForm, initial_from
from billing.orders.models import DESK_KINDS, MOST_TERM_MONTHS, NEW_KINDS, OrderKind
from tariffs.rules.calendar import format_day
from tariffs.rules.money import as_dollars, format_money


class OrderByLetter(OrderFields):
    account = forms.ModelChoiceField(Account.objects.filter(closed=None, retail=False))
    kind = forms.ChoiceField(choices=[(kind.value, kind.label) for kind in NEW_KINDS])
    office = forms.ModelChoiceField(Office.objects.all(), required=False)
    agreed_in_writing = forms.BooleanField(
        required=False, label="We agreed in writing to a date beyond the tariff's limit"
    )

    field_order = (
        "account",
        "kind",
        "pon",
        "service",
        "trunks",
        "bhmc",
        "blocking_percent",
        "wanted",
        "agreed_in_writing",
        "office",
        "lata",
    )


class ServiceField(forms.ModelChoiceField[Service]):
    def label_from_instance(self, obj: Service) -> str:
        return f"{obj.account}: {obj.quantity:,} × {obj}"


class ChangeByLetter(ChangeForm):
    service = ServiceField(Service.objects.filter(last_day=None).select_related("account"))
    for_cause = forms.BooleanField(
        required=False, label="The company ends it for cause", help_text="No notice runs. Give the cause under Details."
    )
    contact_name = forms.CharField(max_length=120, required=False)
    contact_phone = forms.CharField(max_length=30, required=False)

    field_order = ("service", "kind", "for_cause", "pon")


class ConfirmationForm(RecordForm):
    due = DayField(label="Confirmed date (FOC)")
    note = LongTextField(required=False, help_text="The carrier will see this.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        order = self.record
        self.initial["due"] = order.wanted or order.standard_date
        dates = (
            ("Standard date", order.standard_date),
            ("Desired due date", order.wanted),
            ("The tariff's longest interval ends", order.first_service_by),
        )
        cost = pricing.estimate(order, order.account.today())
        self.facts = [
            ("Order", order.what),
            ("Interval", order.get_interval_display()),
            *((name, format_day(day)) for name, day in dates if day),
        ]
        if order.kind == OrderKind.DISCONNECTION:
            self.initial["due"] = selectors.last_day(order)
            self.fields["due"].label, self.fields["due"].help_text = (
                "Last day of service",
                "An earlier day waives that much of the notice.",
            )
        elif order.kind not in DESK_KINDS:
            self.facts.append(
                (
                    "On the desired date",
                    f"{format_money(cost.one_time_cents)} once, {format_money(cost.monthly_cents)} a month",
                )
            )
            if order.terms.standard_date_needs_facilities:
                self.fields["no_facilities"] = forms.BooleanField(
                    required=False, label="No facilities exist, so no standard date applies"
                )


class QuoteForm(forms.Form):
    description = forms.CharField(max_length=200, help_text="Printed on the bill.")
    one_time = DollarsField(label="One-time price")
    monthly = DollarsField(label="Monthly price", required=False)
    term_months = forms.IntegerField(label="Term, in months", required=False, min_value=1, max_value=MOST_TERM_MONTHS)
    open_until = DayField()


class ReadyForm(RecordForm, NoteForm):
    label = forms.CharField(
        label="Circuit id", max_length=60, required=False, help_text="Printed on the bill. Blank for the PON."
    )

    field_order = ("label",)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.record.account.today() < (due := self.record.confirmed_date or date.min):
            self.facts = [
                (
                    "Take care",
                    f"The confirmed date is not until {format_day(due)}. Accepted now, it is billed from today.",
                )
            ]


class TakingForm(forms.Form):
    postponed_to = DayField(
        label="Billing postponed to",
        required=False,
        help_text="Only if you agreed on a later day than the ready notice gives.",
    )


class AdvanceForm(RecordForm):
    amount = DollarsField()
    received = DayField(required=False, help_text="Blank for today.")
    reference = forms.CharField(max_length=60, required=False)
    separate = forms.BooleanField(
        required=False, label="This is a separate payment", help_text="From one of the same amount on the account."
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["amount"] = as_dollars(self.record.advance_cents - selectors.advance_held_cents(self.record))


class TerminationForm(RecordForm):
    prime_percent = forms.DecimalField(
        label="Prime rate, in percent", required=False, min_value=0, max_value=100, decimal_places=4
    )
    unpaid_one_time = DollarsField(
        label="Unpaid one-time charges", required=False, help_text="Only those that were never billed."
    )
    third_party = DollarsField(label="Third-party charges", required=False)
    avoided = DollarsField(label="Avoided costs", required=False)
    waive = forms.BooleanField(required=False, label="Waive the whole charge")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        order, ahead = self.record, disconnections.outlook(self.record)
        self.facts = [
            ("Last day", format_day(ahead.last_day)),
            ("Months left", len(ahead.remaining)),
            ("Their charges", format_money(ahead.remaining_cents)),
        ]
        if order.existing.last_day and order.existing.last_day < ahead.last_day:
            self.facts.append(
                ("Take care", f"The service was ended in another way on {format_day(order.existing.last_day)}.")
            )
        if ahead.discount_percent is None:
            self.fields["prime_percent"].help_text = f"That of {format_day(selectors.day_to_price_termination(order))}."
        else:
            del self.fields["prime_percent"]
        if order.account.tariff.services.on(order.ordered).early_termination_discount == "none":
            del self.fields["avoided"]


class FilledFromOrder(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial = initial_from(self.record)


class DesignByLetter(FilledFromOrder, NewDesignForm):
    pass


class QuoteAcceptedByLetter(FilledFromOrder, QuoteAcceptanceForm):
    pass
