"""A form that shows its differences first, and acts only when they are approved."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from billing.common.fields import DollarsField
from billing.common.staff import RecordForm, ShowAgainError
from billing.invoices.models import Invoice
from billing.rerating import services
from billing.rerating.comparing import Difference
from tariffs.rules.money import format_money


class ApprovalForm(RecordForm):
    extra_template = "rerating/preview.html"
    submit_label = "Preview"

    def approval(self, differences: Sequence[Difference], fingerprint: str = "") -> dict[str, Any]:
        """The arguments of an approved true-up. Until these very differences are approved, shows them instead."""
        self.differences = [each for each in differences if each.lines]
        self.total_cents = sum(each.cents for each in differences)
        self.fingerprint = fingerprint or services.fingerprint(differences)
        self.credit_fields = [self._credit_field(each) for each in self.differences]
        self.rows = list(zip(self.differences, self.credit_fields, strict=True))
        if self.data.get("approve") != self.fingerprint:
            self.stale = "approve" in self.data
            raise ShowAgainError
        credited: dict[Invoice, Decimal] = {}
        for difference, field in self.rows:
            try:
                if field:
                    credited[difference.invoice] = field.field.clean(field.data)
            except forms.ValidationError as error:
                self.add_error(
                    None,
                    f"Say how much of the difference on invoice {difference.invoice} is already credited. "
                    f"{error.messages[0]}",
                )
        if self.errors:
            raise ShowAgainError
        return {"seen": self.fingerprint, "already_credited": credited}

    def _credit_field(self, difference: Difference) -> forms.BoundField | None:
        given = services.credited_otherwise(difference.invoice)
        if difference.cents >= 0 or given <= 0:
            return None
        help_text = (
            f"Disputes and credits have taken {format_money(given)} off this invoice. "
            "Enter the part that was for this same error, or 0."
        )
        field = DollarsField(label="Already credited", help_text=help_text)
        return forms.BoundField(self, field, services.credited_field(difference.invoice))
