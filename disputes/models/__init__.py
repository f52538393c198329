from disputes.models.disputes import UNDECIDED, ClaimUpload, Dispute, DisputeLine, DisputeReason, DisputeStatus
from disputes.models.outages import OutageClaim, OutageStatus
from disputes.models.timeline import Attachment, DisputeEvent, EventKind

__all__ = [
    "UNDECIDED",
    "Attachment",
    "ClaimUpload",
    "Dispute",
    "DisputeEvent",
    "DisputeLine",
    "DisputeReason",
    "DisputeStatus",
    "EventKind",
    "OutageClaim",
    "OutageStatus",
]
