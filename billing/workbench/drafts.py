"""The tariffs as they would be with a filing, beside the tariffs as they are."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from pathlib import Path

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils.text import slugify

from billing.accounts.models import Account
from billing.common.catalog import STORED, catalog, catalog_with
from billing.common.refusals import RefusedError
from billing.common.stored_tariffs import stored_versions
from billing.workbench.models import Filing
from tariffs.catalog import REVISIONS, Catalog
from tariffs.describing.changes import Change, differences
from tariffs.schema import Tariff


def place_of(filing: Filing, folder: Path, now: datetime) -> Path:
    if filing.is_revision:
        name = f"{now.astimezone(UTC):%Y%m%d-%H%M%S-%f}-{slugify(Path(filing.name).stem)[:40]}.yaml"
        return folder / REVISIONS / filing.code / name
    other_spelling = folder / f"{filing.code}.yml"
    in_use = other_spelling.exists() or other_spelling.name in dict(stored_versions())
    return other_spelling if in_use else folder / f"{filing.code}.yaml"


def stored_name(filing: Filing, now: datetime) -> str:
    folder = Path(settings.TARIFF_FOLDER)
    return place_of(filing, folder, now).relative_to(folder).as_posix()


def accounts_under(codes: list[str]) -> QuerySet[Account]:
    interstate = Q(interstate_tariff_code__in=codes, retail=False)
    return Account.objects.filter(Q(tariff_code__in=codes) | Q(supplement_code__in=codes) | interstate)


@dataclass(frozen=True)
class Draft:
    filing: Filing
    live: Catalog
    catalog: Catalog

    def standing(self, code: str) -> Tariff | None:
        return self._standing.get(code)

    @cached_property
    def _standing(self) -> dict[str, Tariff]:
        return {tariff.code: tariff for tariff in self.live.valid()}

    @cached_property
    def changed(self) -> list[Tariff]:
        """The filing's own tariff, and those that extend it or lay it over themselves."""
        return [tariff for tariff in self.catalog.valid() if tariff != self.standing(tariff.code)]

    @cached_property
    def changes(self) -> dict[str, dict[date, list[Change]]]:
        return {tariff.code: differences(self.standing(tariff.code), tariff) for tariff in self.changed}

    @property
    def first_day(self) -> date | None:
        return min((day for days in self.changes.values() for day in days), default=None)

    @property
    def accounts(self) -> QuerySet[Account]:
        return accounts_under([tariff.code for tariff in self.changed])


@contextmanager
def drafted(filing: Filing, now: datetime) -> Iterator[Draft]:
    """Refuses a filing that does not load, or that stops another tariff from loading."""
    live, name = catalog(), stored_name(filing, now)
    tariffs, broken = catalog_with({name: filing.text}), live.problems()
    problems = [text for code, text in tariffs.problems().items() if code == filing.code or code not in broken]
    if problems:
        said = "\n".join(dict.fromkeys(line for text in problems for line in text.splitlines()))
        said = said.replace(f"{STORED}/{name}", filing.name).replace(f"{settings.TARIFF_FOLDER}/", "")
        raise RefusedError(said[:5000], field="file")
    yield Draft(filing, live, tariffs)
