from datetime import UTC, datetime

from django.core.files.base import ContentFile

from billing.workbench.services import preview_publishing, publish_filing, upload_filing

NOW = datetime(2026, 9, 10, 16, tzinfo=UTC)


def upload(text, name="revision.yaml"):
    return upload_filing(upload=ContentFile(text.encode() if isinstance(text, str) else text, name), now=NOW)


def publish(filing, now=NOW):
    return publish_filing(filing=filing, now=now, seen=preview_publishing(filing=filing, now=now).fingerprint)


def virginia(start, rate='rate: "0.04"'):
    return f"revises: granite-va\nfrom: {start}\nusage:\n  switched_access:\n    rates: [{{{rate}}}]\n"
