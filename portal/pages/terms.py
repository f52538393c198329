"""The trade's terms, for the glossary and for the pages that use them."""

import re
from collections.abc import Iterable
from typing import NamedTuple


class Meaning(NamedTuple):
    term: str
    spelled_out: str
    meaning: str


GLOSSARY = [
    Meaning("ACNA", "Access customer name abbreviation", "The three letters by which the industry knows a carrier."),
    Meaning("ASR", "Access service request", "A carrier's order for trunks, or for a change to them."),
    Meaning("BAN", "Billing account number", "The number of an account. Each account has a bill of its own."),
    Meaning(
        "BHMC",
        "Busy-hour minutes of capacity",
        "The minutes of calls to carry in the day's busiest hour. An order can give these in place of a number of "
        "trunks.",
    ),
    Meaning(
        "Billing percent",
        "",
        "This company's share of a transport route that it provides together with another company.",
    ),
    Meaning(
        "Blocking", "", "The share of busy-hour calls that may find every trunk busy. A lower rate needs more trunks."
    ),
    Meaning(
        "BNA", "Billing name and address", "Who pays for a telephone number, so that a carrier can bill its own calls."
    ),
    Meaning(
        "CIC", "Carrier identification code", "The four digits in a call record that say which carrier took the call."
    ),
    Meaning(
        "CLLI",
        "Common Language location identifier",
        "The 11 characters that name a switch: its town, state, building and equipment.",
    ),
    Meaning("DDD", "Desired due date", "The day on which you want an order done."),
    Meaning("End office", "", "The switch that serves the local customer's line."),
    Meaning(
        "Feature Group D",
        "",
        "The usual trunk access for a long-distance carrier, which callers reach by dialing 1 and the number.",
    ),
    Meaning("FOC", "Firm order confirmation", "Our answer to an order, with the date that we commit to."),
    Meaning("Jurisdiction", "", "Whether a call is interstate or intrastate, which decides the tariff that prices it."),
    Meaning(
        "LATA",
        "Local access and transport area",
        "One of the regions into which the telephone network is divided. Each has a number.",
    ),
    Meaning(
        "Mileage",
        "",
        "The straight-line miles between two offices, from their V and H coordinates. Transport is charged by the "
        "minute and mile.",
    ),
    Meaning(
        "OCN", "Operating company number", "The four characters by which the industry knows a local telephone company."
    ),
    Meaning("Originating", "", "A call that our customer makes, and that we hand to you."),
    Meaning(
        "PIC",
        "Primary interexchange carrier",
        "The long-distance carrier that a line uses unless the caller dials another.",
    ),
    Meaning(
        "PIU",
        "Percent interstate use",
        "The interstate share of your minutes, as you report it. It divides the minutes whose jurisdiction the call "
        "records do not show.",
    ),
    Meaning("Point code", "", "The address of a switch in the SS7 network."),
    Meaning("PON", "Purchase order number", "Your own reference for an order."),
    Meaning(
        "PVU",
        "Percent VoIP usage",
        "The share of intrastate minutes that start or end as VoIP, and so take interstate rates. It combines your "
        "PVU-A with our PVU-B.",
    ),
    Meaning("SS7", "Signaling System 7", "A network that sets up calls, apart from the trunks that carry them."),
    Meaning(
        "Tandem",
        "",
        "A switch that connects end offices with carriers. A tandem-routed call passes through one; a direct call "
        "does not.",
    ),
    Meaning(
        "Tariff", "", "The rates and terms that the company has filed with a regulator. A § cites one of its sections."
    ),
    Meaning("Terminating", "", "A call that you hand to us, for our customer."),
    Meaning(
        "True-up",
        "",
        "A charge or credit for the difference when an issued bill is worked out again. The bill itself never changes.",
    ),
    Meaning("Trunk", "", "A circuit between two switches that carries one call at a time."),
    Meaning("VoIP", "Voice over Internet Protocol", "Calls that start or end on an internet connection."),
]

_BY_TERM = {each.term: each for each in GLOSSARY}
_ALSO_WRITTEN = {"Mileage": "mile|mileage"}
_PATTERNS = {
    term: re.compile(rf"\b({_ALSO_WRITTEN.get(term, term)})s?\b", 0 if term.isupper() else re.IGNORECASE)
    for term in _BY_TERM
}


def spelled_out(term: str) -> str:
    return _BY_TERM[term].spelled_out


def used_in(texts: Iterable[object]) -> list[Meaning]:
    text = " ".join(map(str, texts))
    return [each for each in GLOSSARY if _PATTERNS[each.term].search(text)]
