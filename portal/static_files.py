"""Static files are served from where they are installed, with no `collectstatic` to forget after an upgrade."""

import gzip
import re
from functools import lru_cache

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile

_TEXT = re.compile(r"text/|application/json|image/svg")
_ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    """WhiteNoise compresses only in `collectstatic`. Pages stay uncompressed, since their size can betray a secret."""

    @staticmethod
    def serve(static_file: StaticFile, request: HttpRequest) -> HttpResponseBase:  # type: ignore[override]
        response: FileResponse = WhiteNoiseMiddleware.serve(static_file, request)
        response["Vary"] = "Accept-Encoding"
        file = response.file_to_stream
        is_whole_text = response.status_code == 200 and _TEXT.match(response["Content-Type"])
        if not (file and is_whole_text and _ACCEPTS_GZIP.search(request.headers.get("Accept-Encoding", ""))):
            return response
        with file:
            content = _compressed(file.read())
        headers = {**response.headers, "Content-Encoding": "gzip", "Content-Length": len(content)}
        return HttpResponse(content, headers=headers)


@lru_cache(maxsize=64)
def _compressed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=6, mtime=0)
