from billing.usage.models.area_codes import AreaCode
from billing.usage.models.imports import (
    CallBatch,
    CallImport,
    CallPart,
    HeldCalls,
    HoldCause,
    ImportLock,
    ImportStatus,
    PartKind,
)
from billing.usage.models.sources import CallFormat, CallSource, DurationUnit, Measured, Trunk, TrunkField
from billing.usage.models.totals import Anomaly, DailyTotal, DailyUsage, UsageEstimate, UsageFlag, UsageLot

__all__ = [
    "Anomaly", "AreaCode", "CallBatch", "CallFormat", "CallImport", "CallPart", "CallSource", "DailyTotal",
    "DailyUsage", "DurationUnit", "HeldCalls", "HoldCause", "ImportLock", "ImportStatus", "Measured", "PartKind",
    "Trunk", "TrunkField", "UsageEstimate", "UsageFlag", "UsageLot",
]  # fmt: skip
