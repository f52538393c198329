"""The work of a bill check, from the uploaded file to priced lines."""

from collections.abc import Iterator

import polars as pl

from billing.common.steps import counted
from billing.crosscheck import doubts
from billing.crosscheck.comparing import RATED, Comparison, billed_by_piu, compare
from billing.crosscheck.findings import THEIR_ROW, as_findings, count_by_kind
from billing.crosscheck.matching import Tolerance
from billing.crosscheck.models import BillCheck, FindingKind
from billing.crosscheck.our_calls import billed_lots, calls_around
from billing.crosscheck.pairing import Pairing, lacks_seconds
from billing.crosscheck.pricing import Pricer
from billing.crosscheck.running import Outcome, Progress, read_upload
from billing.invoices.models import Invoice


def check_bill(check: BillCheck, progress: Progress) -> Outcome:
    invoice, account = check.invoice, check.invoice.account
    records = read_upload(check, account, progress, until_percent=35)
    theirs = records.calls.with_row_index("id")

    progress("Reading the bill's calls", 35)
    months = sorted(set(billed_lots(invoice).values_list("month", flat=True)))
    ours = calls_around(invoice, months, theirs).with_row_index("id")

    progress("Matching the calls", 50)
    tolerance = Tolerance(1000 * check.start_tolerance, 1000 * check.duration_tolerance)
    zones = {check.time_zone, account.time_zone.key, *account.offices().values_list("time_zone", flat=True)} - {""}
    pairing = Pairing(ours, theirs, tolerance, zones)
    compared = compare(invoice, months, ours, theirs, pairing.pairs, tolerance)

    progress("Pricing the differences", 80)
    pricer = Pricer(invoice)
    lines = pricer.lines(compared.billed.select(RATED), compared.as_they_have_it)
    for line in lines:
        line.bill_check = check
    unreadable = as_findings(records.unreadable, FindingKind.UNREADABLE, **THEIR_ROW, note="problem")
    findings = pricer.with_invoice_lines(pl.concat([compared.findings, unreadable]))
    counts = count_by_kind(findings, check.kinds) | {
        "rows": records.rows,
        "billed_calls": compared.billed.height,
        "matched": compared.matched,
        "recorded_elsewhere": compared.elsewhere,
    }
    warnings = [
        *doubts.wrong_time_zone(pairing, check.time_zone, compared.billed.height),
        *doubts.partial_file(compared.billed, theirs),
        *doubts.wrong_unit(counts[FindingKind.DIFFERENT_LENGTH], compared.matched),
        *doubts.unreadable_rows(
            records.unreadable.height if counts[FindingKind.ONLY_OURS] else 0,
            "Their calls may be among those that seem to be only on the bill.",
        ),
        *doubts.odd_jurisdictions(theirs),
        *_unpriced(compared),
    ]
    fields = {
        "counts": counts,
        "warnings": warnings,
        "notes": [*_notes(invoice, findings, theirs, trued_up=pricer.true_ups > 0), *records.notes],
        "overbilled_cents": sum(max(0, line.difference_cents) for line in lines),
        "underbilled_cents": sum(max(0, -line.difference_cents) for line in lines),
        "true_ups_seen": pricer.true_ups,
    }
    return Outcome(findings, fields, lines)


def _unpriced(compared: Comparison) -> Iterator[str]:
    if compared.unpriced:
        yield (
            f"{counted(compared.unpriced, 'call')} only in the file could not be put on a line of the bill, "
            "and the amounts leave them out. The findings say why."
        )


def _notes(invoice: Invoice, findings: pl.DataFrame, theirs: pl.DataFrame, *, trued_up: bool) -> Iterator[str]:
    by_piu = findings.filter(
        pl.col("traffic").is_in(billed_by_piu(invoice)), kind=FindingKind.DIFFERENT_JURISDICTION.value
    )
    if by_piu.height:
        yield (
            f"The tariff bills {counted(by_piu.height, 'call')} of a different jurisdiction by PIU, whatever each call "
            "shows, so that difference changes no charge. To change later bills, report a new PIU."
        )
    if invoice.groups.exclude(estimate_basis="").exists():
        yield "Some of this bill's usage is estimated. An estimate has no calls, so its lines are not checked."
    if trued_up:
        yield "This bill has been trued up. Its lines are shown and priced as they stand after that."
    if lacks_seconds(theirs):
        yield "The file's starts have no seconds, so each was matched anywhere within its minute."
    if (theirs["stated"] == "").all():
        yield "The file states no jurisdictions. They are compared only where it has a number or an LRN that we lack."
