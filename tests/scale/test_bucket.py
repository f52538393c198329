import json

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from billing.invoices import pdf
from billing.usage import store
from billing.usage.models import CallPart
from portal.settings.storage import bucket_storage
from portal.verification.services import find_faults
from tests.support.filings import publish, upload
from tests.support.installation import SCENARIOS, in_another_process
from tests.support.retail import by_element, import_retail, line, retail_call, shop
from tests.support.telco import call


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://files.example:9000/books/a/b/", ("https://files.example:9000", "books", "a/b")),
        ("s3://books", (None, "books", "")),
    ],
)
def test_the_url_names_server_bucket_and_prefix(url, expected):
    options = bucket_storage(url)["OPTIONS"]
    assert (options["endpoint_url"], options["bucket_name"], options["location"]) == expected


@pytest.mark.parametrize("url", ["books", "https://files.example", "ftp://x/books", "https://me:hush@x/books"])
def test_a_wrong_url_is_refused_without_being_repeated(url):
    with pytest.raises(ImproperlyConfigured, match="MEETPOINT_S3_URL must be") as refusal:
        bucket_storage(url)
    assert "hush" not in str(refusal.value)


def test_two_writers_that_both_find_a_name_free_keep_both_files(bucket):
    free = default_storage.get_available_name("uploads/calls.csv")
    names = [default_storage._save(free, ContentFile(content)) for content in (b"first", b"second")]
    assert [default_storage.open(name).read() for name in names] == [b"first", b"second"]
    grants = bucket.remote.Object(f"books/{free}").Acl().grants
    assert [each["Grantee"]["Type"] for each in grants] == ["CanonicalUser"]
    assert "?" not in default_storage.url(free)


def test_calls_are_sifted_billed_and_verified_from_the_bucket(telco, bucket, settings):
    telco.account("VA-5101")
    line(shop(telco))
    first = call("VA")
    telco.import_calls(first)
    assert telco.import_calls(first, call("VA")).duplicate == 1
    import_retail(telco, retail_call("intralata", 600))
    access, retail = sorted(telco.bill(), key=lambda invoice: invoice.account.retail)
    assert (by_element(access, "usage")["switched_access"], by_element(retail, "calls")) == (9259, {"intralata": 350})
    assert b"".join(pdf.pdf_download(access)).startswith(b"%PDF")
    assert (find_faults(), settings.MEDIA_ROOT.exists()) == ([], False)

    default_storage.delete((part := CallPart.objects.earliest("pk")).path)
    with pytest.raises(FileNotFoundError):  # By this an import knows that another was withdrawn meanwhile.
        store.scan_part(part).collect()
    [fault] = find_faults()
    assert "missing or damaged" in fault


@pytest.mark.lengthy
def test_replay_has_the_published_tariffs_and_leaves_the_bucket_alone(committing_db, bucket, monkeypatch, tmp_path):
    publish(upload("revises: granite-pa\nfrom: 2026-08-01\npayment: {due_days: 10}"))
    monkeypatch.setenv("MEETPOINT_S3_URL", bucket.url)
    scenario = str(SCENARIOS / "first-bill" / "scenario.yaml")
    code = f"from django.core.management import call_command; call_command('replay', {scenario!r})"
    bills = json.loads(in_another_process(code, home=tmp_path / "home"))["bills"]
    assert (bills[-1]["due"], bucket.names()) == ("2026-09-15", [])
