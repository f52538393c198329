"""The columns that every format of call file is turned into."""

from dataclasses import dataclass

from billing.common.tables import Columns
from billing.usage.models import TrunkField

CALL_COLUMNS = Columns(
    required=(
        "record_id", "start_time", "duration_seconds", "direction",
        "calling_number", "called_number", "cic", "end_office",
    ),
    optional=("route", "lrn"),
)  # fmt: skip
TRUNK_COLUMNS = tuple(field.value for field in TrunkField)
SOURCE_COLUMNS = (*TRUNK_COLUMNS, "total_seconds")
"""What a switch writes, and a source's settings turn into the columns above."""
RETAIL_COLUMNS = ("service", "pay_phone")
EMI_ID_PREFIX = "EMI-"
"""Such a call is the same at any office, since its office is only inferred from the numbers in its id."""


@dataclass(frozen=True)
class Habits:
    """How one file writes its times and numbers."""

    decimal_comma: bool = False
    thousands_comma: bool = False
    time_zone: str = ""
    day_first: bool = False


USUAL_HABITS = Habits()
