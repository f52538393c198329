import gzip

import pytest

from tests.support.installation import ROOT

URL = "/static/portal/portal.css"
CONTENT = (ROOT / "portal" / URL[1:]).read_bytes()

pytestmark = pytest.mark.django_db


def test_a_stylesheet_is_compressed_and_cached(client):
    response = client.get(URL, headers={"Accept-Encoding": "br, gzip"})
    assert gzip.decompress(response.content) == CONTENT
    assert int(response["Content-Length"]) == len(response.content) < len(CONTENT) / 2
    assert [response[name] for name in ("Content-Encoding", "Vary", "Cache-Control", "Content-Type")] == [
        "gzip",
        "Accept-Encoding",
        "max-age=600, public",
        'text/css; charset="utf-8"',
    ]
    assert client.get(URL, headers={"Accept-Encoding": "gzip", "If-None-Match": response["ETag"]}).status_code == 304


@pytest.mark.parametrize(
    ("headers", "expected"),
    [
        ({}, CONTENT),
        ({"Accept-Encoding": "gzip;q=0"}, CONTENT),
        ({"Accept-Encoding": "gzip", "Range": "bytes=0-9"}, CONTENT[:10]),
    ],
    ids=["unasked", "declined", "a part"],
)
def test_otherwise_it_is_sent_as_it_is(client, headers, expected):
    response = client.get(URL, headers=headers)
    assert (response.getvalue(), response.get("Content-Encoding")) == (expected, None)
