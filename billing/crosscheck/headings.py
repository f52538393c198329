"""The columns of a carrier's file, under the names that switches and mediation systems give them."""

from pathlib import Path

from billing.common.refusals import RefusedError
from billing.common.tables import Columns, Table, open_table, top_rows
from billing.common.tables.layout import bare_heading, known_headings

OTHER_NAMES = {
    "calling_number": (
        "calling", "calling party", "calling party number", "calling no", "calling num", "calling tn", "ani", "from",
        "from number", "originating number", "orig number", "orig tn", "a number", "caller", "caller id",
        "caller id number", "cli", "cpn", "src", "source", "source number",
    ),
    "called_number": (
        "called", "called party", "called party number", "called no", "called num", "called tn", "dnis", "to",
        "to number", "dialed number", "dialled number", "dialed", "dialed digits", "terminating number", "term number",
        "term tn", "b number", "callee", "dst", "destination number", "destination",
    ),
    "start_time": (
        "start", "call start", "call start time", "start date time", "start timestamp", "start stamp", "started",
        "started at", "date time", "call date time", "timestamp", "connect time", "connect date time", "call time",
        "time", "answer time",
    ),
    "duration_seconds": (
        "duration sec", "duration secs", "duration s", "billsec", "billable seconds", "duration", "call duration",
        "call duration seconds", "seconds", "secs", "elapsed time", "elapsed seconds", "conversation time", "length",
        "call length",
    ),
    "start_date": ("call date", "connect date", "date"),
    "jurisdiction": ("juris", "call jurisdiction"),
    "direction": ("call direction", "dir", "orig term"),
    "record_id": ("call id", "cdr id", "unique id", "uuid", "id"),
    "end_office": ("clli", "end office clli", "office"),
    "lrn": ("calling lrn", "originating lrn", "orig lrn"),
    "route": (),
    "cic": (),
}  # fmt: skip
"""The best name first."""
REQUIRED, OPTIONAL = tuple(OTHER_NAMES)[:4], tuple(OTHER_NAMES)[4:]

_ANY_NAME = Columns(REQUIRED, OPTIONAL, {other: name for name, others in OTHER_NAMES.items() for other in others})


def open_records(path: Path) -> Table:
    try:
        return open_table(path, _ANY_NAME)
    except RefusedError:
        return open_table(path, _best_names(path))


def _best_names(path: Path) -> Columns:
    """For a file that has two names for one column, or its whole start under the name of a date."""
    header = max(top_rows(path, _ANY_NAME), key=lambda row: known_headings(row, _ANY_NAME), default=[])
    present = {bare_heading(cell) for cell in header}
    best = {
        name: found
        for name, others in OTHER_NAMES.items()
        if (found := next((each for each in (name, *others) if bare_heading(each) in present), None))
    }
    if "start_time" not in best and "start_date" in best:
        best["start_time"] = best.pop("start_date")
    optional = tuple(name for name in OPTIONAL if name != "start_date" or name in best)
    return Columns(REQUIRED, optional, {heading: name for name, heading in best.items()})
