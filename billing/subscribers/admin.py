from django import forms
from django.contrib import admin, messages
from django.db.models import F
from django.http import HttpRequest, StreamingHttpResponse
from django.utils import timezone

from billing.accounts.edge import acting
from billing.accounts.models import Account
from billing.common.fields import DayField
from billing.common.staff import ServiceAdmin, button, queue_filter
from billing.common.steps import counted
from billing.common.tables.cells import MOST_SHEET_BYTES
from billing.common.uploads import upload_field
from billing.subscribers import names, presubscription
from billing.subscribers.forms import NameRequestForm
from billing.subscribers.models import LineCount, NameRequest, PicChange


class CountsForm(forms.Form):
    file = upload_field("CSV or .xlsx with the columns ban, month and lines", MOST_SHEET_BYTES)


class ChangesForm(forms.Form):
    file = upload_field(
        "CSV or .xlsx with the columns ban, date, telephone_number, carrier_pays and first_selection", MOST_SHEET_BYTES
    )


@admin.register(LineCount)
class LineCountAdmin(ServiceAdmin[LineCount]):
    add_form = CountsForm
    add_title = "Load line counts"
    list_display = ("account", "month", "lines", "entered", "entered_by")
    search_fields = ("account__number", "account__carrier__name")

    def add(self, request: HttpRequest, form: CountsForm) -> None:
        rows, changed = presubscription.load_line_counts(
            upload=form.cleaned_data["file"], now=timezone.now(), by=str(request.user)
        )
        messages.success(request, f"{counted(rows, 'count')} loaded. {changed:,} changed what is charged.")


@admin.register(PicChange)
class PicChangeAdmin(ServiceAdmin[PicChange]):
    add_form = ChangesForm
    add_title = "Load PIC changes"
    list_display = ("day", "account", "telephone_number", "first_selection", "carrier_pays", "charge")
    list_select_related = ("account", "charge")
    search_fields = ("account__number", "telephone_number")

    def add(self, request: HttpRequest, form: ChangesForm) -> None:
        rows, new = presubscription.load_pic_changes(
            upload=form.cleaned_data["file"], now=timezone.now(), by=str(request.user)
        )
        charged = sum(each.charge_id is not None for each in new)
        messages.success(
            request,
            f"{counted(rows, 'row')}: {len(new):,} new, of which {charged:,} charged; "
            f"{rows - len(new):,} already on record.",
        )


class RequestByLetter(NameRequestForm):
    account = forms.ModelChoiceField(Account.objects.filter(closed=None, retail=False))
    received = DayField(required=False, help_text="Blank for today.")
    mechanized = forms.BooleanField(
        required=False, label="It came electronically", help_text="Then the answer is due sooner."
    )

    field_order = ("account", "received", "mechanized")


class AnswerForm(forms.Form):
    file = upload_field("The list of numbers, with name and address filled in. CSV or .xlsx", MOST_SHEET_BYTES)


@admin.register(NameRequest)
class NameRequestAdmin(ServiceAdmin[NameRequest]):
    add_form = RequestByLetter
    add_title = "Record a billing name request"
    list_display = ("__str__", "account", "how_many", "mechanized", "received", "due", "answered")
    fields = readonly_fields = (*list_display[1:], "recipient", "requested_by", "answered_by")
    list_filter = (queue_filter(unanswered=("To answer", names.unanswered)),)
    ordering = (F("answered").desc(nulls_first=True), "due")

    @admin.display(description="numbers")
    def how_many(self, name_request: NameRequest) -> int:
        return len(name_request.numbers)

    def add(self, request: HttpRequest, form: RequestByLetter) -> NameRequest:
        return names.request_names(**acting(request, form.cleaned_data["account"]), **form.cleaned_data)

    @button("Download the list")
    def download(self, request: HttpRequest, name_request: NameRequest) -> StreamingHttpResponse:
        return names.results_download(name_request)

    @button(
        "Answer",
        form=AnswerForm,
        explanation="A number without a name is answered as not on record. Answering again replaces the answer.",
    )
    def answer(self, request: HttpRequest, name_request: NameRequest, form: AnswerForm) -> str:
        answers = names.read_answers(form.cleaned_data["file"])
        names.answer_names(request=name_request, answers=answers, **acting(request, name_request.account))
        return "The answer is in the carrier's portal."
