"""The demo's history after the bill: services, payments, claims and collections."""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from portal.demo import cast
from portal.demo.events import ACCOUNTS, MONTHS_OF_CALLS, Event, bill_date, event
from tariffs.rules.calendar import add_months


def services(opened: date, today: date) -> Iterator[Event]:
    start = opened + timedelta(days=11)
    for place, (number, account) in enumerate(ACCOUNTS.items()):
        yield event(start, "start_service", account=number, element="trunk_port", quantity=24 - 2 * place, piu=55)
        if account["tariff"] != "sage-ct":
            yield event(opened, "start_service", account=number, element="picc", quantity=60 - 5 * place)
    circuit = {"element": "special_arrangement", "quantity": 1, "rate": "450.00"}
    for number in ("PA-5101", "CT-0522"):
        yield event(
            start, "start_service", id=f"circuit-{number}", account=number, line=f"DS3-{number[-4:]}-01", **circuit
        )
    yield event(today - timedelta(days=40), "charge", account="PA-5101", element="pic_change", quantity=7)
    for number, days_ago, hours, granted in (("PA-5101", 50, 9, True), ("CT-0522", 4, 14, False)):
        day = today - timedelta(days=days_ago)
        times = {"start": f"{day}T06:10:00-05:00", "end": f"{day}T{6 + hours}:35:00-05:00"}
        claim = {
            "ticket": f"TT-{7000 + days_ago}",
            "description": "Loss of signal on the whole circuit.",
            "granted": granted,
        }
        yield event(day + timedelta(days=2), "claim_outage", service=f"circuit-{number}", **times, **claim)

    closed, last_day = cast.CLOSED_ACCOUNT["number"], opened + timedelta(days=40)
    yield event(opened, "start_service", id="closed-circuit", account=closed, **circuit)
    yield event(opened + timedelta(days=20), "pay", account=closed, amount="900.00", reference="2210")
    yield event(last_day, "stop_service", service="closed-circuit")
    yield event(last_day, "close_account", account=closed)


def payments(folder: Path, opened: date, today: date) -> Iterator[Event]:
    for place, (number, account) in enumerate(ACCOUNTS.items()):
        for index in range(MONTHS_OF_CALLS + 1):
            billed = add_months(opened, index).replace(day=account["bill_day"])
            if account["carrier"] == cast.COPPERLINE and billed > add_months(today, -4):
                continue  # Has stopped paying.
            if account["tariff"] == "sage-ct" and billed <= opened + timedelta(days=11):
                continue  # No bill, since nothing was in service yet.
            days = 44 if (number, index) == ("VA-5101", 4) else 27
            named = {"account": number, "bill": f"{billed:%Y-%m}", "reference": f"{4100 + 20 * index + place}"}
            yield event(billed + timedelta(days=days), "pay_in_full", **named)
    yield event(opened + timedelta(days=45), "take_deposit", account="PA-0522", amount="600.00")
    yield event(today - timedelta(days=3), "suspend", account="PA-5303")

    day = today - timedelta(days=1)
    rows = [
        f"{day},100.00,ACH,90311,Bluebird Carrier Services,ON ACCOUNT VA-0522",
        f"{day},1312.40,ACH,90312,NW LD INC,ACCESS",
    ]
    (folder / "bank.csv").write_text("\n".join(["date,amount,method,reference,payer,memo", *rows]) + "\n")
    yield event(today, "import_bank_file", file="bank.csv")


def disputes(today: date) -> Iterator[Event]:
    claims = [
        ("PA-5101", 3, "21.20", "wrong_minutes", "Our switch shows fewer originating minutes at this office."),
        ("VA-5101", 0, "86.50", "wrong_factor", "Our study puts terminating PIU four points above the one used."),
        ("CT-0522", 0, "23.75", "not_our_traffic", "We had no trunks in service to this office for two days."),
    ]
    for place, (number, bills_ago, amount, reason, explanation) in enumerate(claims):
        billed = bill_date(number, today, bills_ago)
        yield event(
            min(billed + timedelta(days=6), today),
            "file_dispute",
            id=f"dispute-{place}",
            account=number,
            bill=f"{billed:%Y-%m}",
            amount=amount,
            kinds=["usage"],
            withheld=None if bills_ago else amount,
            reason=reason,
            explanation=explanation,
            claim_number=f"CLM-{2041 + place}",
        )
    decided = bill_date("PA-5101", today, 3) + timedelta(days=18)
    decision = "Test calls on one trunk group were billed by mistake. The other minutes match our records."
    yield event(decided, "resolve_dispute", dispute="dispute-0", upheld="7.35", decision=decision)
    yield event(today, "write_on_dispute", dispute="dispute-1", text="Do you need the call records behind our study?")
