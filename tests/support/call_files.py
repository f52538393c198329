"""Call files in the formats that switches write. The EMI records are made up from the layout in docs/call-files.md."""

import csv
import io
import zipfile
from datetime import datetime, timedelta

import polars as pl

from billing.accounts.models import Office
from billing.usage import store
from billing.usage.models import CallPart, CallSource, PartKind, Trunk
from tests.support.telco import HEADER, call


def cells(state="PA", **changes):
    return dict(zip(HEADER.split(","), call(state, **changes).split(","), strict=True))


def emi_record(call, at=()):
    start, tenths = datetime.fromisoformat(call["start_time"]), round(float(call["duration_seconds"]) * 10)
    fields = {
        1: "110101",
        7: f"{start:%y%m%d}",
        15: call["calling_number"] or "0" * 10,
        30: call["called_number"],
        40: {"O": "1", "T": "2"}[call["direction"]],
        41: "0012",
        46: call["cic"],
        51: {"direct": "0", "tandem": "1"}[call["route"]],
        55: f"{start:%H%M%S}",
        61: f"{tenths // 600:04}{tenths % 600:03}",
        157: call.get("lrn", ""),
    }
    record = [" "] * 210
    for first, text in (fields | dict(at)).items():
        record[first - 1 : first - 1 + len(text)] = text
    return "".join(record)


def emi_file(*calls):
    records = [each if isinstance(each, str) else emi_record(each) for each in calls]
    return "".join(f"{line}\n" for line in ["202401".ljust(210), *records, "202402".ljust(210)]).encode()


def asterisk_row(call, trunk="SIP/northwind", ringing=6, **changes):
    start, seconds = datetime.fromisoformat(call["start_time"]), int(float(call["duration_seconds"]))
    channels = [f"{trunk}-0000001a", "SIP/line101-0000001b"][:: 1 if call["direction"] == "T" else -1]
    return {
        "accountcode": "",
        "src": call["calling_number"],
        "dst": call["called_number"],
        "dcontext": "default",
        "clid": f'"Example, Inc." <{call["calling_number"]}>',
        "channel": channels[0],
        "dstchannel": channels[1],
        "lastapp": "Dial",
        "lastdata": "SIP/line101,30",
        "start": start,
        "answer": start + timedelta(seconds=ringing),
        "end": start + timedelta(seconds=ringing + seconds),
        "duration": ringing + seconds,
        "billsec": seconds,
        "disposition": "ANSWERED",
        "amaflags": "DOCUMENTATION",
        "uniqueid": f"{start:%s}.10",
        "userfield": "",
    } | changes


def headless(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **({"quoting": csv.QUOTE_NONNUMERIC} | dialect)).writerows(row.values() for row in rows)
    return text.getvalue().encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def source(format, *trunks, **settings):
    made = CallSource.objects.create(name=f"switch-{CallSource.objects.count() + 1}", format=format, **settings)
    for fields in trunks:
        add_trunk(made, **fields)
    return made


def add_trunk(source, office="PHLAPAXADS0", **fields):
    return Trunk.objects.create(source=source, office=Office.objects.filter(clli=office).first(), **fields)


def placed(*columns):
    parts = [store.scan_part(part) for part in CallPart.objects.filter(kind=PartKind.PLACED)]
    return pl.concat(parts).sort("line").select(columns).collect().rows() if parts else []


def counts(done):
    done.refresh_from_db()
    return done.read, done.accepted, done.held, done.duplicate, done.rejected
