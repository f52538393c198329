"""Takes telephone numbers and secrets out of text that leaves the product: logs, and mail about failures."""

import os
import re
from collections.abc import Iterator
from urllib.parse import unquote

from django.conf import settings

SECRET, NUMBER = "[secret]", "[number]"
_SHORTEST_KNOWN_SECRET = 6
"""Anything shorter would also be found in ordinary words."""

_IN_A_DSN = r"(://[^\s/:@]*:)(\S+)(@)"
_SECRET_NAME = r"(?:password\d?|passwd|secret|token|signature|credential|sessionid|(?:access|api|secret)[_-]?key)"
_SECRETS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (_IN_A_DSN, rf"\1{SECRET}\3"),
        (r"(/(?:invitation|reset/key|calendar)/)[^\s/'\"]+", rf"\1{SECRET}"),
        (r"(?<=[\w/\]])\?(?=[^\s'\"])[^\s\"]+", "?[query]"),
        (r"((?:authorization|cookie)['\"]?[ \t]*[:=][ \t]*)[^\n]+", rf"\1{SECRET}"),
        (r"\b((?:bearer|basic) )[\w.~+/=-]{12,}", rf"\1{SECRET}"),
        (rf"({_SECRET_NAME}['\"]?[ \t]*(?:=|:)[ \t]*)(?:\[?'[^'\n]*'|\[?\"[^\"\n]*\"|[^\s,;&)]+)", rf"\1{SECRET}"),
        # PostgreSQL quotes the row that it refuses.
        (r"(Failing row contains |DETAIL: +Key \([^\n]*?\)=|CONTEXT: +COPY )[^\n]+", r"\1[row]"),
    )
]
_LONG_WORD = re.compile(r"[A-Za-z0-9_-]{32,}")
OUR_ID = r"(?=[\d-]*[a-f])(?:[0-9a-f]{32}|[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
"""Of a task, a request or a stored file."""
_ESCAPED_PUNCTUATION = re.compile(r"%2[089BbDd]")
_GAP = r"[ ._/+–-]{0,3}"
_NUMBERS = re.compile(
    rf"(?P<keep>(?<![0-9a-f]){OUR_ID}(?![0-9a-f])|\b\d{{1,4}}\.\d+s\b)"
    rf"|\+?\d{{7,}}"
    rf"|\+\d(?:[ .()-]{{0,2}}\d){{7,}}"
    rf"|(?<!\d)(?:\+?1{_GAP})?\(?\d{{3}}\)?{_GAP}\d{{3}}{_GAP}\d{{4}}(?!\d)"
    rf"|(?<!\d)\d{{3}}[.-]\d{{4}}(?!\d)"
)


def redacted(text: str) -> str:
    for secret in sorted(set(_known_secrets()), key=len, reverse=True):
        if len(secret) >= _SHORTEST_KNOWN_SECRET:
            text = text.replace(secret, SECRET)
    for pattern, replacement in _SECRETS:
        text = pattern.sub(replacement, text)
    text = _LONG_WORD.sub(lambda word: SECRET if _looks_random(word[0]) else word[0], text)
    text = _ESCAPED_PUNCTUATION.sub(lambda escape: unquote(escape[0]), text)
    return _NUMBERS.sub(lambda found: found["keep"] or NUMBER, text)


def _looks_random(word: str) -> bool:
    """As our tokens and session keys do, and the names in a traceback do not."""
    if re.fullmatch(OUR_ID, word):
        return False
    return bool(re.fullmatch("[a-z0-9]+", word)) or (word.lower() != word != word.upper() and not word.isalpha())


def _known_secrets() -> Iterator[str]:
    for name, value in list(os.environ.items()):
        if re.search("SECRET|PASSWORD|TOKEN|ACCESS_KEY", name):
            yield from (value, *value.split(","))
        elif name.endswith("_URL") and (dsn := re.search(_IN_A_DSN, value)):
            yield from (dsn[2], unquote(dsn[2]))
    if settings.configured:
        yield from map(str, (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS, settings.EMAIL_HOST_PASSWORD or ""))
