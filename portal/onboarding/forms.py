from collections.abc import Iterator, Sequence

from django import forms
from django.core import signing
from pydantic import TypeAdapter

from billing.accounts.models import Account
from billing.common.fields import DayField, DollarsField
from billing.common.refusals import RefusedError
from billing.common.staff import ConfirmedForm
from billing.common.steps import counted
from billing.common.tables.cells import MOST_SHEET_BYTES
from billing.common.uploads import plain_name, upload_field
from billing.ledger.models import OpeningBalance, OpeningKind
from portal.onboarding.balance_sheet import read_balances
from portal.onboarding.balances import Loaded, OldBalance
from tariffs.rules.money import format_money

_SHEET = TypeAdapter(tuple[str, list[OldBalance]])
_SALT = "opening balances"
_NOUNS = {OpeningKind.INVOICE: "unpaid invoice", OpeningKind.CREDIT: "credit balance", OpeningKind.DEPOSIT: "deposit"}


class OpeningBalanceForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.all())
    kind = forms.TypedChoiceField(
        choices=[(kind.value, noun.capitalize()) for kind, noun in _NOUNS.items()], coerce=OpeningKind
    )
    number = forms.CharField(max_length=20, required=False, help_text="In the old system. An invoice needs one.")
    amount = DollarsField(help_text="What is still unpaid, in credit or held. Always positive.")
    day = DayField(label="Date", help_text="The invoice's own. For a deposit, the day from which interest is unpaid.")
    due = DayField(required=False, help_text="For an invoice.")
    late_charged_through = DayField(
        required=False,
        help_text="For an invoice: late charges accrue here for the days after this. Leave it blank for none at all.",
    )

    def balance(self) -> OldBalance:
        return OldBalance(**self.cleaned_data | {"account": self.cleaned_data["account"].number})


class BalanceSheetForm(ConfirmedForm):
    """A browser does not send a file twice, so the preview carries the rows that it read, signed."""

    extra_template = "onboarding/sheet_preview.html"

    file = upload_field("CSV or .xlsx", MOST_SHEET_BYTES, required=False)

    def sheet(self) -> tuple[str, list[OldBalance]]:
        """The file's name and its rows."""
        if upload := self.cleaned_data["file"]:
            sheet = plain_name(upload), read_balances(upload)
        else:
            try:
                sheet = _SHEET.validate_python(signing.loads(self.data.get("rows", ""), salt=_SALT))
            except signing.BadSignature:
                raise RefusedError("Choose a file.", field="file") from None
        self.rows = signing.dumps(_SHEET.dump_python(sheet, mode="json"), salt=_SALT, compress=True)
        return sheet

    def confirm_load(self, name: str, loaded: Loaded) -> None:
        by_account: dict[str, list[OpeningBalance]] = {}
        for each in loaded.added:
            by_account.setdefault(each.account.number, []).append(each)
        accounts = [(f"Account {number}", in_words(by_account[number])) for number in sorted(by_account)]
        self.confirm([("File", name), *_totals(loaded), *accounts])


def _sum(openings: Sequence[OpeningBalance], kind: OpeningKind) -> str:
    cents = [each.cents for each in openings if each.kind == kind]
    return f"{format_money(sum(cents))} in {counted(len(cents), _NOUNS[kind])}" if cents else ""


def in_words(openings: Sequence[OpeningBalance]) -> str:
    return ", ".join(filter(None, (_sum(openings, kind) for kind in OpeningKind)))


def _totals(loaded: Loaded) -> Iterator[tuple[str, str]]:
    yield "In all", in_words(loaded.added)
    yield "Owed, less credit", format_money(sum(each.entry.owed_change for each in loaded.added))
    if invoices := [each for each in loaded.added if each.kind == OpeningKind.INVOICE]:
        charged = sum(each.late_charged_through is not None for each in invoices)
        yield "Late charges", f"Go on accruing on {charged:,} of {counted(len(invoices), 'invoice')}"
    if left_out := left_out_in_words(loaded):
        yield "Left out", left_out


def left_out_in_words(loaded: Loaded) -> str:
    parts = {"loaded before": loaded.already_there, "loaded before and since reversed": loaded.reversed_before}
    return ", ".join(f"{counted(rows, 'row')} {why}" for why, rows in parts.items() if rows)
