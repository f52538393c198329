from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from billing.common.fields import DollarsField, LongTextField
from billing.common.staff import ReadOnlyInline, RecordForm, ServiceAdmin, button, money_column
from disputes import services
from disputes.models import Dispute, DisputeLine, DisputeStatus
from tariffs.rules.money import format_money


class DecisionForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.claims = list(self.record.lines.select_related("line"))
        for claim in self.claims:
            self.fields[services.line_field(claim.line.number)] = DollarsField(
                label=f"Upheld on line {claim.line.number}",
                help_text=f"{claim.line.description}: {format_money(claim.cents)} is disputed. Enter 0 to deny it.",
            )
        self.fields["decision"] = LongTextField(label="Reasons", help_text="The carrier will see these.")

    def upheld(self) -> dict[int, Decimal]:
        return {claim.line.number: self.cleaned_data[services.line_field(claim.line.number)] for claim in self.claims}


class ClaimInline(ReadOnlyInline):
    model = DisputeLine
    fields = readonly_fields = ("line", "disputed", "upheld")
    disputed = money_column("cents", "disputed")
    upheld = money_column("upheld_cents", "upheld")


@admin.register(Dispute)
class DisputeAdmin(ServiceAdmin[Dispute]):
    inlines = (ClaimInline,)
    list_display = ("__str__", "carrier", "invoice", "received", "reason", "disputed", "upheld", "status")
    fields = readonly_fields = (
        "carrier", "invoice", "claim_number", "received", "filed_by", "reason", "explanation", "disputed",
        "status", "upheld", "decided", "decided_by", "decision",
    )  # fmt: skip
    list_filter = ("status", "reason")
    list_select_related = ("invoice",)
    search_fields = ("claim_number", "invoice__number", "invoice__account_number", "invoice__carrier_name")
    disputed = money_column("cents", "disputed")
    upheld = money_column("upheld_cents", "upheld")

    def carrier(self, dispute: Dispute) -> str:
        return dispute.invoice.carrier_name

    @button("Decide", form=DecisionForm, when=lambda dispute: dispute.status == DisputeStatus.OPEN)
    def decide(self, request: HttpRequest, dispute: Dispute, form: DecisionForm) -> str:
        services.decide_dispute(
            dispute=dispute,
            upheld=form.upheld(),
            decision=form.cleaned_data["decision"],
            today=dispute.invoice.account.today(),
            by=str(request.user),
        )
        return "The dispute is decided, and the carrier has been told."
