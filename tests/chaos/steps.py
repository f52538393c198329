"""What the clerk enters. One who gets no answer enters it again, unchanged, and the product must not double it."""

import io
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.core.files.base import ContentFile
from django.utils import timezone

from billing.accounts.models import Company
from billing.banking.services import import_bank_file
from billing.common.jobs import queue
from billing.common.uploads import on_local_disk
from billing.invoices.models import Invoice
from billing.ledger.models import Payment
from billing.ledger.services import record_payment, return_payment
from billing.usage import tasks
from billing.usage.models import CallImport
from billing.usage.services import receive_upload, try_again
from disputes import services as disputes
from disputes import settlements
from disputes.models import Dispute
from tariffs.rules.money import as_dollars


class Step:
    when_repeated = ""
    """Words of the refusal which tells the clerk that an earlier try did go through."""


def _latest_bill(account):
    return Invoice.objects.filter(account_number=account).latest("month")


def _part(cents, percent):
    return as_dollars(cents * percent // 100)


@dataclass
class Upload(Step):
    content: str = field(repr=False)

    def enter(self, today):
        waiting = receive_upload(upload=ContentFile(self.content.encode(), name="calls.csv"), now=timezone.now())
        queue(tasks.import_upload, waiting.pk)


@dataclass
class LeaveInInbox(Step):
    content: str = field(repr=False)

    def enter(self, today):
        unfinished = Path(settings.CALL_INBOX, f"{today}.part")
        unfinished.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_text(self.content)
        unfinished.rename(unfinished.with_suffix(".csv"))


@dataclass
class ImportAgain(Step):
    """For an import that broke off so often that it was given up."""

    import_id: int

    def enter(self, today):
        waiting = try_again(call_import=CallImport.objects.get(pk=self.import_id), source=None, now=timezone.now())
        queue(tasks.import_upload, waiting.pk)


@dataclass
class Pay(Step):
    account: str
    percent: int
    reference: str
    when_repeated = "already recorded"

    def enter(self, today):
        bill = _latest_bill(self.account)
        amount = _part(bill.current_charges_cents, self.percent)
        record_payment(account=bill.account, amount=amount, today=today, bill=bill.open_item, reference=self.reference)


@dataclass
class ImportBankFile(Step):
    payments: list[Pay]

    def enter(self, today):
        rows = ["date,amount,reference,invoice"]
        for each in self.payments:
            bill = _latest_bill(each.account)
            rows.append(f"{today},{_part(bill.current_charges_cents, each.percent)},{each.reference},{bill.number}")
        with on_local_disk(io.BytesIO("\n".join(rows).encode())) as path:
            import_bank_file(company=Company.objects.get(), path=path, today=today)


@dataclass
class ReturnPayment(Step):
    reference: str
    when_repeated = "already"

    def enter(self, today):
        return_payment(payment=Payment.objects.get(reference=self.reference), reason="No funds.", today=today)


@dataclass
class FileDispute(Step):
    account: str
    claim: str
    when_repeated = "is already on this bill"

    def enter(self, today):
        bill = _latest_bill(self.account)
        line = bill.lines.order_by("-cents", "number").first()
        disputes.file_dispute(
            invoice=bill,
            amounts={line.number: _part(line.cents, 40)},
            reason="wrong_minutes",
            explanation="Our records show fewer.",
            claim_number=self.claim,
            attachments=[ContentFile(b"Our own count of the minutes.\n", name="count.txt")],
            today=today,
        )


@dataclass
class _AboutDispute(Step):
    claim: str
    percent: int

    def found(self) -> tuple[Dispute, dict[int, Decimal]]:
        dispute = Dispute.objects.get(claim_number=self.claim)
        return dispute, {dispute.lines.get().line.number: _part(dispute.cents, self.percent)}


class Decide(_AboutDispute):
    when_repeated = "is already"

    def enter(self, today):
        dispute, amounts = self.found()
        disputes.decide_dispute(dispute=dispute, upheld=amounts, decision="Checked.", today=today)


class Offer(_AboutDispute):
    def enter(self, today):
        dispute, amounts = self.found()
        settlements.offer_settlement(dispute=dispute, amounts=amounts, text="To end it.", today=today)


class Accept(_AboutDispute):
    when_repeated = "no settlement to accept"

    def enter(self, today):
        dispute, amounts = self.found()
        settlements.accept_settlement(dispute=dispute, amount=sum(amounts.values()), today=today)
