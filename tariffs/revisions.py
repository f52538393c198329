"""A dated revision: a file that holds only what changes, and keeps all that went before."""

from datetime import date
from difflib import get_close_matches
from typing import Any, get_args

from tariffs.errors import TariffError
from tariffs.schema import AccessTariff, RetailTariff
from tariffs.schema.base import Dated
from tariffs.yamlfile import Place, YamlFile

_DATED_BLOCKS = {
    name
    for kind in (AccessTariff, RetailTariff)
    for name, field in kind.model_fields.items()
    for each in (field.annotation, *get_args(field.annotation))
    if isinstance(each, type) and issubclass(each, Dated)
}
_PRICED = ("usage", "charges", "calls", "areas")
_UNDATED = "this has no dates, or is misspelt. What has none can change only in a whole tariff file"
_OWN_KEYS = ("revises", "from")
_UNDATED_BUT_HARMLESS = ("name", "section", "heading")


def revised(data: dict[str, Any], file: YamlFile) -> dict[str, Any]:
    """The tariff's data, with the revision's rates and versions of terms added from its date."""
    start = _date(file, ("from",), file.data.get("from"))
    result = dict(data)
    for key, change in file.data.items():
        if key in _DATED_BLOCKS:
            result[key] = _with_version(data.get(key), change, start, file, key)
        elif key in _PRICED or (key == "periods" and key not in data):
            result[key] = _with_rates(data.get(key), change, start, file, (key,))
        elif key not in _OWN_KEYS:
            raise TariffError(file.problem([key], _UNDATED))
    return result


def _date(file: YamlFile, place: Place, text: Any) -> str:
    try:
        return date.fromisoformat(text).isoformat()
    except (TypeError, ValueError):
        raise TariffError(file.problem(place, "give the first day as YYYY-MM-DD")) from None


def _with_version(block: Any, change: Any, start: str, file: YamlFile, key: str) -> list[dict[str, Any]]:
    if not isinstance(change, dict):
        raise TariffError(file.problem([key], "give the keys that change, and their new values"))
    start = _date(file, (key, "from"), change.get("from", start))
    versions = [block] if isinstance(block, dict) else list(block or ())
    standing = [each for each in versions if each.get("from", "") <= start]
    return _in_date_order(versions, [overlay(standing[-1] if standing else {}, change) | {"from": start}])


def _with_rates(old: Any, change: Any, start: str, file: YamlFile, place: Place) -> Any:
    if change is None:
        raise TariffError(file.problem(place, "a revision removes nothing; end a rate with discontinued: true"))
    if place[-1] == "rates" and isinstance(change, list) and all(isinstance(rate, dict) for rate in change):
        added = [
            rate | {"from": _date(file, (*place, at, "from"), rate.get("from", start))}
            for at, rate in enumerate(change)
        ]
        if len({rate["from"] for rate in added}) < len(added):
            raise TariffError(file.problem(place, "two of these rates start on the same day"))
        if place[-3:-2] == ("calls",):
            added = [_with_the_rest(rate, old or []) for rate in added]
        return _in_date_order(old or [], added)
    if isinstance(change, dict) and isinstance(old, dict | None):
        if place[-1] in ("usage", "charges", "calls"):
            _refuse_unknown(change, old or {}, file, place)
        new = {"introduced": "true"} if old is None and len(place) == 2 and place[0] == "usage" else {}
        parts = {
            key: _with_rates((old or {}).get(key), value, start, file, (*place, key)) for key, value in change.items()
        }
        if old and "headings" in old:
            for key in set(parts) - {"name", "headings", "calls"}:
                raise TariffError(file.problem((*place, key), _UNDATED))
        if old and "rates" in old:
            _refuse_undated(old, parts, file, place)
        return new | (old or {}) | parts
    return change


def _refuse_unknown(changed: dict[str, Any], elements: dict[str, Any], file: YamlFile, place: Place) -> None:
    for code, element in changed.items():
        if code not in elements and isinstance(element, dict) and "name" not in element:
            guesses = get_close_matches(code, elements, n=1)
            advice = f"Did you mean {guesses[0]}?" if guesses else "Look up its place in the tariff's file."
            raise TariffError(
                file.problem((*place, code), f"there is no such element here. {advice} A new one needs a name.")
            )


def _with_the_rest(call_rate: dict[str, Any], standing: list[dict[str, Any]]) -> dict[str, Any]:
    """A call's new price keeps the increments, allowance and other prices that it does not name."""
    earlier = [each for each in standing if each["from"] <= call_rate["from"] and "discontinued" not in each]
    return overlay(earlier[-1], call_rate) if earlier and "discontinued" not in call_rate else call_rate


def _refuse_undated(element: dict[str, Any], changed: dict[str, Any], file: YamlFile, place: Place) -> None:
    for key, value in changed.items():
        if key not in ("rates", *_UNDATED_BUT_HARMLESS) and value != element.get(key):
            advice = (
                "this would change the past too. Put a price under rates; for anything else, "
                "discontinue the element and add another"
            )
            raise TariffError(file.problem((*place, key), advice))


def _in_date_order(standing: list[dict[str, Any]], added: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """One of the same date is replaced."""
    by_date = {each.get("from", ""): each for each in (*standing, *added)}
    return [by_date[day] for day in sorted(by_date)]


def overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, null removes a key, and anything else replaces what was there."""
    merged = dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(merged.get(key), dict):
            merged[key] = overlay(merged[key], value)
        else:
            merged[key] = value
    return merged
