from datetime import date
from typing import Any

from portal.demo import cast
from tariffs.rules.calendar import add_months

MONTHS_OF_CALLS = 7
"""So that every account has at least six bills, whichever side of its bill day today is."""

Event = dict[str, Any]
ACCOUNTS = {account["number"]: account for account in cast.ACCOUNTS}


def event(day: date, action: str, **fields: Any) -> Event:
    return {"date": day, "action": action, **fields}


def bill_date(number: str, today: date, bills_ago: int) -> date:
    this_month = today.replace(day=ACCOUNTS[number]["bill_day"])
    return add_months(this_month, -bills_ago - (this_month > today))
