"""Loads the LATA of each NPA-NXX, which is licensed data that the operator supplies."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.files import File
from django.db import transaction

from billing.common.refusals import RefusedError
from billing.common.tables import Columns
from billing.common.tables.cells import read_count, read_every_row, uploaded_table
from billing.usage.models import Exchange

COLUMNS = Columns(required=("prefix", "lata"), other_names={"npa_nxx": "prefix"})
MOST_ROWS = 50_000


@transaction.atomic
def load_exchanges(*, upload: "File[Any]") -> int:
    """Adds to those already loaded, and corrects them."""
    rows = set(read_every_row(uploaded_table(upload, COLUMNS, most_rows=MOST_ROWS), _read_row))
    if len(latas := dict(rows)) < len(rows):
        raise RefusedError(
            f"The prefix {min(prefix for prefix, lata in rows if latas[prefix] != lata)} is in two LATAs.", field="file"
        )
    exchanges = [Exchange(prefix=prefix, lata=lata) for prefix, lata in latas.items()]
    Exchange.objects.bulk_create(
        exchanges, update_conflicts=True, unique_fields=["prefix"], update_fields=["lata"], batch_size=2000
    )
    return len(exchanges)


def _read_row(row: Mapping[str, Any]) -> tuple[str, str]:
    if not (found := re.fullmatch(r"\(?([2-9][0-9]{2})\)?[-. ]?([0-9]{3})(\.0)?", row["prefix"])):
        raise RefusedError(f"{row['prefix'][:40]!r} is not a prefix such as 804-555.")
    if len(lata := str(read_count(row["lata"], "The LATA"))) not in (3, 5):
        raise RefusedError(f"The LATA {lata} does not have 3 or 5 digits.")
    return found[1] + found[2], lata
