from collections.abc import Iterator

from tariffs.rules.money import format_money


def differ(what: str, found: int, against: str, expected: int) -> Iterator[str]:
    if found != expected:
        yield f"{what} {format_money(found)}, but {against} {format_money(expected)}."
