"""The trade's closed sets of words. Their values are stored, so they never change."""

from enum import StrEnum


class Term(StrEnum):
    @property
    def label(self) -> str:
        return _LABELS.get(self.value, self.value.replace("_", " ").capitalize())

    @classmethod
    def choices(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


_LABELS = {
    "toll_free": "Toll-free",
    "intralata": "IntraLATA",
    "interlata": "InterLATA",
    "cashiers_check": "Cashier's check",
    "voip": "VoIP",
    "voip_revenue": "VoIP revenue",
    "ach": "ACH",
    "feature_group_d": "Feature Group D",
    "toll_free_database": "Toll-free database",
    "two_way": "Two-way",
    "piu_originating": "PIU originating",
    "piu_terminating": "PIU terminating",
    "piu_toll_free": "PIU toll-free",
    "pvu_a": "PVU-A",
    "minute_mile": "Minute-mile",
    "recurring": "Monthly charge",
    "one_time": "One-time charge",
    "in_review": "In review",
    "true_up": "True-up",
    "move_within": "Move within the building",
    "move_away": "Move to another building",
}


class Traffic(Term):
    ORIGINATING = "originating"
    TERMINATING = "terminating"
    TOLL_FREE = "toll_free"


class Route(Term):
    DIRECT = "direct"
    TANDEM = "tandem"


class LataClass(Term):
    INTRALATA = "intralata"
    INTERLATA = "interlata"


class Jurisdiction(Term):
    INTERSTATE = "interstate"
    INTRASTATE = "intrastate"
    VOIP = "voip"


class Unit(Term):
    MINUTE = "minute"
    MINUTE_MILE = "minute_mile"
    QUERY = "query"


class Factor(Term):
    PIU_ORIGINATING = "piu_originating"
    PIU_TERMINATING = "piu_terminating"
    PIU_TOLL_FREE = "piu_toll_free"
    PVU_A = "pvu_a"

    @classmethod
    def piu_for(cls, traffic: Traffic) -> "Factor":
        return cls(f"piu_{traffic}")


class ShareMethod(Term):
    """How a group's interstate share is found."""

    PIU = "piu"
    CALLS = "calls"
    CALLS_ROUNDED = "calls_rounded"


class PiuSource(Term):
    REPORTED = "reported"
    MEASURED = "measured"
    DEFAULT = "default"
    METHODOLOGY_DEFAULT = "methodology_default"


class Interval(Term):
    STANDARD = "standard"
    EXPEDITED = "expedited"
    NEGOTIATED = "negotiated"
    ADVANCE = "advance"


class LineKind(Term):
    """In the order in which a bill sums them."""

    USAGE = "usage"
    CALLS = "calls"
    RECURRING = "recurring"
    ONE_TIME = "one_time"
    OUTAGE_CREDIT = "outage_credit"
    TRUE_UP = "true_up"
    ADJUSTMENT = "adjustment"
    FEE = "fee"
    LATE_CHARGE = "late_charge"
    INTEREST = "interest"
    TAX = "tax"


TAXED_KINDS = frozenset({LineKind.USAGE, LineKind.CALLS, LineKind.RECURRING, LineKind.ONE_TIME, LineKind.OUTAGE_CREDIT})


def format_number(digits: str) -> str:
    """A telephone number; anything else stays as it is."""
    return f"{digits[:3]}-{digits[3:6]}-{digits[6:]}" if len(digits) == 10 and digits.isdecimal() else digits
