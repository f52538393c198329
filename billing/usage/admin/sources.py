from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst

from billing.common.call_detail import as_call_detail
from billing.common.refusals import RefusedError
from billing.common.staff import admin_url
from billing.common.tables.layout import bare_heading
from billing.usage import trial
from billing.usage.formats.mapped import MAPPABLE
from billing.usage.models import CallFormat, CallSource, Trunk
from billing.usage.tasks import queue_release_of_held_calls

_COLUMN_HELP = {
    "record_id": "Without one, a call is known by its start, numbers, duration and trunk.",
    "start_date": "Only where the date has a column of its own.",
    "end_office": "Without one, the trunks below give it, or else the offices' prefixes.",
}
_SECTIONS: dict[str, tuple[tuple[CallFormat, ...], dict[str, Any]]] = {
    "Columns": (
        (CallFormat.MAPPED,),
        {
            "description": (
                "Which of the file's columns holds what. The start time, duration and both numbers are needed."
            ),
            "fields": ["has_header", *(f"column_{name}" for name in MAPPABLE), "duration_unit"],
        },
    ),
    "Codes": (
        (CallFormat.EMI, CallFormat.MAPPED),
        {
            "description": "What the file writes for each direction and route. Separate several with commas.",
            "fields": [("originating_codes", "terminating_codes"), ("direct_codes", "tandem_codes")],
        },
    ),
    "Seconds billed": (
        (CallFormat.ASTERISK, CallFormat.FREESWITCH, CallFormat.MAPPED),
        {
            "description": "Where the file has both durations. The tariff says when measuring starts.",
            "fields": ["originating_seconds", "terminating_seconds"],
        },
    ),
}


class ColumnChoice(forms.ChoiceField):
    def valid_value(self, value: Any) -> bool:
        return len(value) <= 200  # The choices come from a sample that the same form may be replacing.


class SourceForm(forms.ModelForm[CallSource]):
    sample_file = forms.FileField(
        required=False,
        help_text=f"Its first {trial.SAMPLE_LINES} lines are kept, to show how they are read. Nothing is imported.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._offered = _columns_of(self.instance)
        for name in MAPPABLE:
            chosen = str(self.instance.mapping.get(name, ""))
            field: Any = self.fields[f"column_{name}"]
            field.initial = chosen
            field.choices = list(({"": "---------"} | ({chosen: chosen} if chosen else {}) | self._offered).items())

    def clean_sample_file(self) -> None:
        if upload := self.cleaned_data["sample_file"]:
            try:
                self.instance.sample = trial.sample_of(upload)
            except RefusedError as refusal:
                raise forms.ValidationError(str(refusal)) from refusal

    def save(self, commit: bool = True) -> CallSource:
        source = self.instance
        if "has_header" in self.fields:
            chosen = {name: self.cleaned_data[f"column_{name}"] for name in MAPPABLE}
            # Headings become numbers, or numbers headings, when the file turns out to have a header or none.
            renamed = (
                dict(zip(self._offered, _columns_of(source), strict=False)) if "has_header" in self.changed_data else {}
            )
            source.mapping = {name: renamed.get(column, column) for name, column in chosen.items() if column}
        if source.format == CallFormat.MAPPED and not source.mapping:
            headings = {bare_heading(heading): heading for heading in _columns_of(source)}
            source.mapping = {name: headings[bare_heading(name)] for name in MAPPABLE if bare_heading(name) in headings}
        return super().save(commit)


SourceForm.declared_fields.update(
    (f"column_{name}", ColumnChoice(label=label, required=False, help_text=_COLUMN_HELP.get(name, "")))
    for name, label in MAPPABLE.items()
)


def _columns_of(source: CallSource) -> dict[str, str]:
    """Each column of the sample as a mapping names it, and as staff recognise it."""
    first, *rest = trial.sample_rows(source.sample) or [[]]
    if not source.has_header:
        return {f"{number}": f"Column {number}: {cell[:40]}" for number, cell in enumerate(first, start=1)}
    examples = [*rest[0], *[""] * len(first)] if rest else [""] * len(first)
    return {heading or f"({place + 1})": f"{heading}: {examples[place][:40]}" for place, heading in enumerate(first)}


class TrunkFormSet(forms.BaseInlineFormSet[Trunk, CallSource, Any]):
    def clean(self) -> None:
        super().clean()
        if self.instance.format not in (CallFormat.ASTERISK, CallFormat.FREESWITCH):
            return
        for form in self.forms:
            entered = getattr(form, "cleaned_data", {})
            if entered.get("pattern") and not entered["not_access"] and not entered.get("DELETE"):
                for name in ("cic", "direction"):
                    if entered.get(name) == "":
                        form.add_error(name, "The switch's rows do not say, so the trunk must.")


class TrunkInline(admin.TabularInline[Trunk, CallSource]):
    model = Trunk
    formset = TrunkFormSet
    extra = 1
    classes = ("trunks",)
    verbose_name_plural = "Trunks: the first that fits a row fills in what the row leaves blank"

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        # Without the office's own buttons, whose cross looks as if it removed the trunk.
        return (
            db_field.formfield()
            if db_field.name == "office"
            else super().formfield_for_dbfield(db_field, request, **options)
        )


@admin.register(CallSource)
class CallSourceAdmin(admin.ModelAdmin[CallSource]):
    form = SourceForm
    change_form_template = "admin/usage/source.html"
    list_display = ("name", "format", "time_zone")

    def get_fieldsets(self, request: HttpRequest, obj: CallSource | None = None) -> Any:
        first = (None, {"fields": ["name", "format", "time_zone", "day_first", "sample_file"]})
        return [first, *((name, part) for name, (formats, part) in _SECTIONS.items() if obj and obj.format in formats)]

    def get_inlines(self, request: HttpRequest, obj: CallSource | None = None) -> Any:
        return [TrunkInline] if obj and obj.format != CallFormat.MEETPOINT else []

    def response_add(self, request: HttpRequest, obj: CallSource, post_url_continue: str | None = None) -> HttpResponse:
        self.message_user(request, f"{capfirst(obj.name)} is saved. Now complete its settings below.")
        return redirect(admin_url(obj))

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        queue_release_of_held_calls()

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        # From the database, since a form with errors has already written to the record in memory.
        source = CallSource.objects.filter(pk=getattr(context["original"], "pk", 0) or 0).exclude(sample="").first()
        if source:
            context["sample_rows"] = trial.sample_rows(source.sample)[:6]
            try:
                context["tried"], context["notes"] = trial.tried(source)
            except RefusedError as refusal:
                context["refusal"] = str(refusal)
        page = super().render_change_form(request, context, *args, **kwargs)
        return as_call_detail(page, f"the sample of {source}", carrier_id=None) if source else page
