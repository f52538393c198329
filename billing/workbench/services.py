"""Uploading a filing, and publishing it together with the true-ups that it causes."""

import re
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from billing.accounts.services import lock_accounts
from billing.accounts.signals import directory_changed
from billing.common.catalog import pinned_catalog
from billing.common.refusals import RefusedError
from billing.common.stored_tariffs import store_tariff_file, stored_versions, text_of, texts_in_force
from billing.common.uploads import MEGABYTE, on_local_disk, plain_name, refuse_if_larger
from billing.invoices.models import Invoice, TrueUp
from billing.rerating import services as rerating
from billing.workbench.drafts import Draft, drafted, stored_name
from billing.workbench.effects import NEW_RATES, Effects, effects_of
from billing.workbench.folder import lock_filings, unstored_files
from billing.workbench.marking import change_rows
from billing.workbench.models import Filing, FilingStatus
from billing.workbench.obstacles import obstacles, unratable
from tariffs.decoding import codec_for
from tariffs.rules.calendar import day_in
from tariffs.yamlfile import YamlFileError, read_yaml

MOST_FILING_BYTES = MEGABYTE


def upload_filing(*, upload: "File[Any]", now: datetime, by: str = "") -> Filing:
    """A file with `revises` is a dated revision. Any other is a whole tariff, named by its `code` or its file name."""
    refuse_if_larger(upload, MOST_FILING_BYTES, field="file")
    name = plain_name(upload)
    with on_local_disk(upload) as path:
        try:
            file = read_yaml(path)
        except YamlFileError as error:
            raise RefusedError(str(error).replace(str(path), name), field="file") from None
        content = path.read_bytes()
    key = "revises" if "revises" in file.data else "code"
    code = file.data.get(key, Path(name).stem.lower())
    filing = Filing(name=name, code=code, is_revision=key == "revises", uploaded_at=now, uploaded_by=by)
    filing.text = content.decode(*codec_for(content))
    if not isinstance(code, str) or not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,59}", code):
        problem = file.problem([key], "give the tariff's code in small letters, digits and dashes, as in granite-pa")
        raise RefusedError(problem.replace(str(file.path), name), field="file")
    with drafted(filing, now) as draft:
        if code not in draft.catalog.codes:
            problem = file.problem([key], f"there is no such tariff; they are {', '.join(draft.catalog.codes)}")
            raise RefusedError(problem.replace(str(file.path), name), field="file")
        if not draft.changed:
            raise RefusedError(f"This changes nothing in {code}.", field="file")
    filing.save()
    return filing


def discard_filing(*, filing: Filing) -> None:
    if not Filing.objects.filter(pk=filing.pk, status=FilingStatus.DRAFT).update(status=FilingStatus.DISCARDED):
        raise RefusedError("Only a draft can be discarded.")


def preview_publishing(*, filing: Filing, now: datetime) -> Effects:
    with drafted(filing, now) as draft:
        return _checked_effects(draft, now)


def _checked_effects(draft: Draft, now: datetime) -> Effects:
    today = timezone.localdate(now)
    if found := obstacles(draft, today) or unratable(draft, today):
        raise RefusedError(" ".join(found[:20]))
    return effects_of(draft, today)


@transaction.atomic
def publish_filing(
    *, filing: Filing, now: datetime, seen: str = "", reason: str = "", billing_error: bool = True,
    already_credited: Mapping[Invoice, Decimal] | None = None, by: str = "",
) -> list[TrueUp]:  # fmt: skip
    """If it alters what was billed or priced, `seen` must be the fingerprint of those very effects."""
    filing = lock_filings()[filing.pk]
    if not filing.is_draft:
        raise RefusedError(f"This filing is already {filing.get_status_display().lower()}.")
    with drafted(filing, now) as draft:
        lock_accounts(draft.accounts)
        effects = _checked_effects(draft, now)
        if effects.any and seen != effects.fingerprint:
            raise RefusedError("The effect on bills is not the one that you saw. Look at it again.")
        for charge in effects.repriced:
            charge.save()
        invoices = [each.invoice for each in effects.differences if each.lines]
        true_ups = _true_up(draft, invoices, now, reason, billing_error, already_credited, by)
        filing.changes = change_rows(draft)
    filing.status, filing.published_at, filing.published_by = FilingStatus.PUBLISHED, now, by
    filing.replaced_text = _put_in_force(stored_name(filing, now), filing.text)
    filing.save()
    directory_changed.send(Filing)
    return true_ups


def _true_up(
    draft: Draft, invoices: list[Invoice], now: datetime, reason: str, billing_error: bool,
    already_credited: Mapping[Invoice, Decimal] | None, by: str,
) -> list[TrueUp]:  # fmt: skip
    with pinned_catalog(draft.catalog):
        if not invoices:
            return []
        return rerating.true_up(
            invoices=invoices,
            revision=NEW_RATES,
            reason=reason.strip() or f"Revision of tariff {draft.filing.code}",
            billing_error=billing_error,
            already_credited=already_credited,
            today=min(day_in(invoice.account.time_zone, now) for invoice in invoices),
            by=by,
        )


def _put_in_force(name: str, text: str) -> str:
    """Returns the text that it replaces. The folder's file is stored first, so that it is known for an old version."""
    replaced = texts_in_force(stored_versions()).get(name, "")
    for content in unstored_files(name).values():
        store_tariff_file(name, content)
        replaced = replaced or text_of(content)
    store_tariff_file(name, text.encode())
    return replaced
