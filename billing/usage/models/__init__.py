from billing.usage.models.area_codes import AreaCode, Exchange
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
from billing.usage.models.totals import Anomaly, DailyTotal, DailyUsage, LineTotal, UsageEstimate, UsageFlag, UsageLot

__all__ = [
    "Anomaly",
    "AreaCode",
    "CallBatch",
    "CallFormat",
    "CallImport",
    "CallPart",
    "CallSource",
    "DailyTotal",
    "DailyUsage",
    "DurationUnit",
    "Exchange",
    "HeldCalls",
    "HoldCause",
    "ImportLock",
    "ImportStatus",
    "LineTotal",
    "Measured",
    "PartKind",
    "Trunk",
    "TrunkField",
    "UsageEstimate",
    "UsageFlag",
    "UsageLot",
]
