"""Admin pages for records that staff may read, and may change only by calling a service."""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import AdminForm
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html, format_html_join

from billing.common.call_detail import attached_file_download
from billing.common.formatting import money
from billing.common.refusals import RefusedError
from billing.common.steps import Step
from billing.common.uploads import KeptFile
from tariffs.errors import TariffError

Method = TypeVar("Method", bound=Callable[..., Any])
Record = TypeVar("Record", bound=Model)


class ShowAgainError(Exception):
    """The form is valid, and has more to show before it acts."""


class RecordForm(forms.Form):
    """A form whose fields depend on the record that it acts on."""

    facts: Sequence[tuple[str, object]] = ()
    """Shown above the fields."""

    def __init__(self, *args: Any, record: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.record = record


class ConfirmedForm(forms.Form):
    """For what is easy to mistype and hard to undo."""

    extra_template = "admin/confirmation.html"
    submit_label = "Preview"

    def confirm(self, effects: Sequence[tuple[str, str]]) -> None:
        """Shows the effects, until these very ones are confirmed. Raising undoes the transaction that found them."""
        self.effects, self.fingerprint = effects, hashlib.sha256(ascii(effects).encode()).hexdigest()
        if self.data.get("approve") != self.fingerprint:
            raise ShowAgainError


@dataclass(frozen=True)
class Button:
    label: str
    form: type[forms.Form] | None
    """None for a page or a download, which changes nothing."""
    offered: Callable[[Any], object]
    explanation: str


def button(
    label: str, *, form: type[forms.Form] | None = None, when: Callable[[Any], object] = bool, explanation: str = ""
) -> Callable[[Method], Method]:
    """Puts an admin method on its record's page.

    With a form it is called as `(request, record, form)` and returns a message, or another record to show.
    Without, it is called as `(request, record)` and returns the response.
    """

    def mark(method: Method) -> Method:
        cast(Any, method).button = Button(label, form, when, explanation)
        return method

    return mark


def money_column(attribute: str, label: str, *, sortable: bool = True) -> Callable[[Any, Any], str]:
    @admin.display(description=label, ordering=attribute if sortable else None)
    def column(_admin: Any, record: Any) -> str:
        return format_html('<span class="money">{}</span>', money(getattr(record, attribute)))

    return column


def admin_url(record: Model, page: str = "change") -> str:
    return reverse(f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}", args=[record.pk])


def admin_link(record: Model) -> str:
    return format_html('<a href="{}">{}</a>', admin_url(record), record)


def changelist_url(model: type[Model]) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")


def steps_table(steps: Iterable[Step]) -> str:
    cells = ((step.name, step.working, step.section and f"§ {step.section}", step.result) for step in steps)
    rows = format_html_join("", '<tr><th>{}</th><td>{}</td><td class="day">{}</td><td class="num">{}</td></tr>', cells)
    return format_html("<table>{}</table>", rows) if rows else "-"


class ReadOnly:
    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReadOnlyInline(ReadOnly, admin.TabularInline[Any, Any]):
    extra = 0

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True  # Part of its parent, whose page has already checked.


class FormPages(admin.ModelAdmin[Record]):
    def form_page(
        self,
        request: HttpRequest,
        title: str,
        form_class: Callable[..., forms.Form],
        save: Callable[[Any], Model | str | None],
        *,
        record: Model | None = None,
        explanation: str = "",
    ) -> HttpResponse:
        """Shows the form until `save` takes it, and then the record or the URL that `save` returns."""
        options: dict[str, Any] = {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}
        if isinstance(form_class, type) and issubclass(form_class, RecordForm):
            options["record"] = record
        form = form_class(initial=request.GET.dict(), **options)
        if form.is_valid():
            try:
                saved = save(form)
            except ShowAgainError:
                pass
            except RefusedError as refusal:
                refusal.add_to(form)
            except TariffError as error:
                form.add_error(None, str(error))
            else:
                return HttpResponseRedirect(
                    admin_url(saved) if isinstance(saved, Model) else saved or changelist_url(self.model)
                )
        fields = AdminForm(form, [(None, {"fields": list(form.fields)})], {})  # type: ignore[arg-type]
        context = {"form": form, "fields": fields, "explanation": explanation}
        return self.page(request, "admin/service_form.html", title, record, context)

    def page(
        self, request: HttpRequest, template: str, title: str, record: Model | None, context: dict[str, Any]
    ) -> HttpResponse:
        common = {"title": title, "subtitle": record, "original": record, "opts": self.opts}
        return render(request, template, self.admin_site.each_context(request) | common | context)


class ServiceAdmin(ReadOnly, FormPages[Record]):
    """Django's change permission lets a user press the buttons; its add permission, use `add_form`."""

    change_form_template = "admin/record.html"
    add_form: ClassVar[type[forms.Form] | None] = None
    add_title: ClassVar[str] = ""
    list_per_page = 50

    def add(self, request: HttpRequest, form: Any) -> Record | None:
        """None when it made many, and leads to their list."""
        raise NotImplementedError

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.add_form is not None and self._may(request, "add")

    def _may(self, request: HttpRequest, verb: str) -> bool:
        return request.user.has_perm(f"{self.opts.app_label}.{verb}_{self.opts.model_name}")

    def _buttons(self) -> dict[str, Button]:
        members = (member for ancestor in type(self).__mro__ for member in vars(ancestor).items())
        return {name: method.button for name, method in members if isinstance(getattr(method, "button", 0), Button)}

    def get_urls(self) -> list[URLPattern]:
        own = [
            path(
                f"<int:pk>/{name.replace('_', '-')}/",
                self.admin_site.admin_view(self._press),
                {"name": name},
                name=f"{self.opts.app_label}_{self.opts.model_name}_{name}",
            )
            for name in self._buttons()
        ]
        return [*own, *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        title = str(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title[0].upper() + title[1:], **(extra_context or {})})

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        record = context["original"]
        context["title"], context["subtitle"] = str(record), None
        context["buttons"] = [
            (offer.label, admin_url(record, name))
            for name, offer in self._buttons().items()
            if offer.offered(record) and (offer.form is None or self._may(request, "change"))
        ]
        return super().render_change_form(request, context, *args, **kwargs)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if self.add_form is None or not self.has_add_permission(request):
            raise PermissionDenied

        def save(form: forms.Form) -> Model | None:
            if (record := self.add(request, form)) is None:
                return None
            self.log_addition(request, record, self.add_title)
            if not len(messages.get_messages(request)):
                messages.success(request, f"Recorded: {record}.")
            return record

        return self.form_page(request, self.add_title, self.add_form, save)

    def _press(self, request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
        offer = self._buttons()[name]
        if not (self._may(request, "change") if offer.form else self.has_view_permission(request)):
            raise PermissionDenied
        record = get_object_or_404(self.get_queryset(request), pk=pk)
        if not offer.offered(record) and (offer.form is None or request.method != "POST"):
            return redirect(admin_url(record))
        if offer.form is None:
            return cast(HttpResponseBase, getattr(self, name)(request, record))

        def save(form: forms.Form) -> Model | None:
            outcome = getattr(self, name)(request, record, form)
            self.log_change(request, record, offer.label)
            if isinstance(outcome, Model):
                return outcome
            if outcome:
                messages.success(request, outcome)
            return self.get_queryset(request).filter(pk=pk).first()

        return self.form_page(request, offer.label, offer.form, save, record=record, explanation=offer.explanation)


class KeptFileAdmin(ServiceAdmin[Any]):
    fields = readonly_fields = ("name", "size")

    def get_model_perms(self, request: HttpRequest) -> dict[str, bool]:
        return {}  # Reached from the record that it belongs to.

    @button("Download")
    def download(self, request: HttpRequest, kept: KeptFile) -> HttpResponseBase:
        return attached_file_download(kept)


def queue_filter(**queues: tuple[str, Callable[[], QuerySet[Any]]]) -> type[admin.SimpleListFilter]:
    """A list filter, `?queue=name`, for each of the home page's queues: its label and its rows."""

    class QueueFilter(admin.SimpleListFilter):
        title = parameter_name = "queue"

        def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
            return [(name, label) for name, (label, _) in queues.items()]

        def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
            chosen = queues.get(self.value() or "")
            return queryset.filter(pk__in=chosen[1]().values("pk")) if chosen else queryset

    return QueueFilter
