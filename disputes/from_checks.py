"""Turns what a bill check found into a dispute, with the evidence attached."""

import io
import zipfile
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal

from django.core.files.base import ContentFile
from django.db import transaction

from billing.accounts.services import lock_account
from billing.common import uploads
from billing.common.refusals import RefusedError
from billing.common.steps import counted
from billing.crosscheck.documents import lines_csv
from billing.crosscheck.findings import Findings
from billing.crosscheck.models import DIFFERENCES, BillCheck, FindingKind
from billing.crosscheck.offsets import net_cents_by_line
from disputes import selectors, services
from disputes.models import Dispute, DisputeReason
from tariffs.rules.money import as_dollars, format_money

MOST_ROWS_IN_A_PART = 400_000
MOST_EXPLANATION = 2000


def claimable_cents(check: BillCheck) -> dict[int, int]:
    """By line number: its part of the net overbilled, less what other disputes already claim or have won on it."""
    unclaimed, left = selectors.unclaimed_cents(check.invoice), selectors.trued_up_cents(check.invoice)
    rows = list(check.lines.select_related("line"))
    net = net_cents_by_line(rows)
    return {
        line.number: max(0, min(net[row.pk] - (line.cents - room), room, left.get(line.pk, room)))
        for row in rows
        if (line := row.line) and row.pk in net and (room := unclaimed.get(line)) is not None
    }


def why_not_disputable(check: BillCheck, today: date) -> str:
    if check.dispute_id:
        return f"These findings were already filed, as dispute {check.dispute_id}."
    if not check.done:
        return "This check has not finished." if check.working else "This check's file was refused."
    if not check.overbilled_cents:
        return "No line is overbilled."
    if check.overbilled_cents <= (check.underbilled_cents or 0):
        return "Other lines are too low by at least as much, so by these records nothing is owed back."
    if reason := services.why_not_disputable(check.invoice, today):
        return reason
    if check.invoice.true_ups.count() != check.true_ups_seen:
        return "The bill has been trued up since this check. Check it again."
    if not any(claimable_cents(check).values()):
        return "Other disputes already claim at least this much on each overbilled line."
    return ""


def dispute_findings(
    *,
    check: BillCheck,
    today: date,
    lines: Collection[int] | None = None,
    claim_number: str = "",
    withheld: Decimal | None = None,
    explanation: str = "",
    despite_warnings: bool = False,
    by: str = "",
) -> Dispute:
    """`lines` are invoice line numbers; without them, every overbilled line is disputed. Once for each check."""
    _amounts(check, today, lines)
    if check.warnings and not despite_warnings:
        raise RefusedError(
            "This check has warnings. Read them, and confirm that you still wish to file.", field="despite_warnings"
        )
    evidence, left_out = _evidence(check)  # Slow for a large check, so before the lock.
    with transaction.atomic():
        lock_account(check.invoice.account)
        check.refresh_from_db()
        dispute = services.file_dispute(
            invoice=check.invoice,
            amounts=_amounts(check, today, lines),
            reason=_reason(check),
            explanation="\n\n".join(filter(None, (explanation.strip(), *_account_of(check), left_out))),
            claim_number=claim_number,
            withheld=withheld,
            attachments=evidence,
            today=today,
            by=by,
        )
        check.dispute_id = dispute.pk
        check.save(update_fields=["dispute_id"])
    return dispute


def _amounts(check: BillCheck, today: date, lines: Collection[int] | None) -> dict[int, Decimal]:
    if reason := why_not_disputable(check, today):
        raise RefusedError(reason)
    claimable = {number: as_dollars(cents) for number, cents in claimable_cents(check).items() if cents}
    if lines is None:
        return claimable
    if not lines:
        raise RefusedError("Choose at least one line to dispute.", field="lines")
    if others := sorted(set(lines) - set(claimable)):
        raise RefusedError(f"This check leaves nothing to claim on line {others[0]}.", field="lines")
    return {number: claimable[number] for number in lines}


def _reason(check: BillCheck) -> DisputeReason:
    minutes = any(check.counts[kind] for kind in DIFFERENCES if kind != FindingKind.DIFFERENT_JURISDICTION)
    return DisputeReason.WRONG_MINUTES if minutes else DisputeReason.WRONG_FACTOR


def _account_of(check: BillCheck) -> Iterator[str]:
    counts = check.counts
    found = "; ".join(f"{kind.label.lower()}: {counts[kind]:,}" for kind in DIFFERENCES)
    yield (
        f"{check} compared {counted(counts['rows'], 'row')} of {check.name} (SHA-256 {check.sha256}) with the bill's "
        f"{counted(counts['billed_calls'], 'call')}, in time zone {check.time_zone}, allowing "
        f"{check.start_tolerance} s in start and {check.duration_tolerance} s in length. "
        f"Matched: {counts['matched']:,}; {found}."
    )
    overbilled = f"By these records, lines are overbilled by {format_money(check.overbilled_cents or 0)}"
    if check.underbilled_cents:
        yield (
            f"{overbilled}, and others are underbilled by {format_money(check.underbilled_cents)}. That is set against "
            f"the amounts claimed, since the bill is {format_money(check.net_cents or 0)} too high in all."
        )
    else:
        yield f"{overbilled}."
    yield from (f"Warning: {warning}" for warning in check.warnings)


def _evidence(check: BillCheck) -> tuple[list["ContentFile[bytes]"], str]:
    """The priced lines, and the calls behind them in as many parts as they need. Also says what did not fit."""
    stem, findings = f"bill-check-{check.pk}", Findings(check).of_kind(*DIFFERENCES)
    files = [ContentFile(b"".join(lines_csv(check)), f"{stem}-lines.csv")]
    attached, size = 0, min(len(findings), MOST_ROWS_IN_A_PART)
    while size and attached < len(findings) and len(files) < uploads.MOST_FILES_AT_ONCE:
        name = f"{stem}-calls" if size == len(findings) else f"{stem}-calls-{len(files)}"
        part = _fitted(b"".join(findings.as_csv(attached, size)), name)
        if part.size > uploads.MOST_ATTACHMENT_BYTES:
            size //= 2
        else:
            files.append(part)
            attached += size
    if attached >= len(findings):
        return files, ""
    return files, (
        f"The attachments hold the first {attached:,} of {len(findings):,} findings, which is all that fits. "
        f"The rest are kept with {str(check).lower()}."
    )


def _fitted(csv: bytes, name: str) -> "ContentFile[bytes]":
    if len(csv) <= uploads.MOST_ATTACHMENT_BYTES:
        return ContentFile(csv, f"{name}.csv")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(f"{name}.csv", csv)
    return ContentFile(packed.getvalue(), f"{name}.zip")
