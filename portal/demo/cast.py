"""The demo's company, carriers and offices. All are invented, coordinates included."""

from typing import Any

NORTHWIND, BLUEBIRD, COPPERLINE = "Northwind Long Distance", "Bluebird Carrier Services", "Copperline Networks"
PRAIRIE = "Prairie Example Hardware"
RETAIL_LOGIN = "office@prairie.example"
STAFF_LOGIN = "staff@example.com"
CARRIER_LOGINS = {"billing@northwind.example": NORTHWIND, "billing@bluebird.example": BLUEBIRD}

COMPANY = {
    "name": "Example Telephone Company",
    "pvu_b": 12,
    "invoice_prefix": "ETC",
    "ocn": "000X",
    "remit_to": "Carrier Billing\nP.O. Box 100\nExampleton, PA 00000",
    "billing_email": "carrier-billing@example.com",
    "billing_phone": "215-555-0100",
    "deposit_rates": [{"state": state, "from": "2020-01-01", "percent": "2.0"} for state in ("PA", "CT")],
}
CARRIERS = [
    {"name": NORTHWIND, "acna": "NWX", "address": "Access Payables\n1 Sample Street\nAnytown, IL 00000"},
    {"name": BLUEBIRD, "acna": "BBX", "address": "Network Cost\n22 Fiction Avenue\nSomewhere, TX 00000"},
    {
        "name": COPPERLINE,
        "acna": "CPX",
        "address": "300 Placeholder Road\nNowhere, CO 00000",
        "billing_email": "billing@copperline.example",
    },
    {"name": PRAIRIE, "address": "5 Imaginary Lane\nExampleville, IA 00000"},
]


_LATAS = {"PA": "228", "VA": "248", "CT": "920"}


def _office(clli: str, v: int, h: int, **more: Any) -> dict[str, Any]:
    return {"clli": clli, "state": clli[4:6], "v": v, "h": h, "lata": _LATAS[clli[4:6]], **more}


OFFICES = [
    _office("PHLAPAXT01T", 5250, 1460),
    _office("RCMDVAXT01T", 5900, 1470),
    _office("NWHNCTXT01T", 4790, 1340),
    _office("PHLAPAXADS0", 5275, 1492, tandem="PHLAPAXT01T", territory="verizon-pennsylvania"),
    _office("YORKPAXBDS0", 5400, 1675, tandem="PHLAPAXT01T", territory="verizon-north", billing_percent=68),
    _office("RCMDVAXADS0", 5921, 1498, tandem="RCMDVAXT01T"),
    _office("HRFRCTXADS0", 4690, 1370, tandem="NWHNCTXT01T"),
    _office("AVONCTXBRS0", 4700, 1398, tandem="NWHNCTXT01T", host="HRFRCTXADS0"),
]
END_OFFICE_AREA_CODES = {
    "PHLAPAXADS0": "215",
    "YORKPAXBDS0": "717",
    "RCMDVAXADS0": "804",
    "HRFRCTXADS0": "860",
    "AVONCTXBRS0": "860",
}


def _account(number: str, carrier: str, tariff: str, bill_day: int, **more: Any) -> dict[str, Any]:
    return {"number": number, "carrier": carrier, "tariff": tariff, "bill_day": bill_day, "cic": number[-4:], **more}


_TAXES = [{"name": "Example state tax", "percent": "5"}, {"name": "Example city tax", "percent": "1.25", "local": True}]
ACCOUNTS = [
    _account("PA-5101", NORTHWIND, "granite-pa", 5, taxes=_TAXES),
    _account("VA-5101", NORTHWIND, "granite-va", 10, options=["pots_translation"]),
    _account("CT-5101", NORTHWIND, "sage-ct", 16),
    _account("PA-0522", BLUEBIRD, "granite-pa", 7, taxes=_TAXES),
    _account("VA-0522", BLUEBIRD, "granite-va", 13),
    _account("CT-0522", BLUEBIRD, "sage-ct", 22),
    _account("PA-5303", COPPERLINE, "granite-pa", 4),
    _account("CT-5303", COPPERLINE, "sage-ct", 19),
]
CLOSED_ACCOUNT = _account("VA-5303", COPPERLINE, "granite-va", 2)
"""Had a circuit and no calls, and is owed a refund."""
RETAIL_ACCOUNT: dict[str, Any] = {
    "number": "IA-1001",
    "carrier": PRAIRIE,
    "tariff": "granite-ia",
    "bill_day": 8,
    "territory": "qwest",
    "exchange": "Boone",
    "taxes": _TAXES,
}
CALLS_A_MONTH_AT_EACH_OFFICE = {"5101": 4_000, "0522": 2_500, "5303": 1_000}
