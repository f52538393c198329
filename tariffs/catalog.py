"""Finds, merges and validates tariff files. A tariff's code is its file's name."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from tariffs.errors import TariffError
from tariffs.schema import AccessTariff, InterstateTariff, Tariff
from tariffs.yamlfile import YamlFile, YamlFileError, read_yaml

SHIPPED_FOLDER = Path(__file__).parent / "filings"

_ANY_TARIFF: TypeAdapter[Tariff] = TypeAdapter(Annotated[AccessTariff | InterstateTariff, Field(discriminator="kind")])


class Catalog:
    """The shipped tariffs and an operator's own. A file in a later folder hides one of the same name."""

    def __init__(self, folders: Sequence[Path] = ()) -> None:
        self._files: dict[str, list[Path]] = {}
        for path in tariff_files(folders):
            self._files.setdefault(path.stem, []).append(path)
        self._loaded: dict[str, Tariff] = {}

    @property
    def codes(self) -> list[str]:
        return sorted(self._files)

    def get(self, code: str) -> Tariff:
        # One at a time, so that a broken file stops only the accounts that use it.
        if code not in self._loaded:
            self._loaded[code] = self._load(code)
        return self._loaded[code]

    def access(self, code: str) -> AccessTariff:
        tariff = self.get(code)
        if not isinstance(tariff, AccessTariff):
            raise TariffError(f"{code} is not a state access tariff.")
        return tariff

    def interstate(self, code: str) -> InterstateTariff:
        tariff = self.get(code)
        if not isinstance(tariff, InterstateTariff):
            raise TariffError(f"{code} is not an interstate tariff.")
        return tariff

    def problems(self) -> dict[str, str]:
        found = {}
        for code in self.codes:
            try:
                self.get(code)
            except TariffError as error:
                found[code] = str(error)
        return found

    def valid(self) -> list[Tariff]:
        broken = self.problems()
        return [self.get(code) for code in self.codes if code not in broken]

    def access_tariffs(self, state: str) -> list[AccessTariff]:
        return [tariff for tariff in self.valid() if isinstance(tariff, AccessTariff) and tariff.state == state]

    def _load(self, code: str) -> Tariff:
        if code not in self._files:
            raise TariffError(f"There is no tariff {code!r}. The tariffs are: {', '.join(self.codes)}.")
        try:
            file, data = self._read_with_bases(self._files[code][-1], ())
        except YamlFileError as error:
            raise TariffError(str(error)) from error
        if data.setdefault("code", code) != code:
            raise TariffError(file.problem(["code"], f"the file's name is the code, so this must be {code}"))
        try:
            return _ANY_TARIFF.validate_python(data)
        except ValidationError as error:
            raise TariffError(file.problems(error)) from error

    def _read_with_bases(self, path: Path, children: tuple[Path, ...]) -> tuple[YamlFile, dict[str, Any]]:
        file = read_yaml(path)
        data = dict(file.data)
        base_code = data.pop("extends", None)
        if base_code is None:
            return file, data
        # A file that extends its own code means the file that it hides.
        bases = [base for base in self._files.get(str(base_code), []) if base not in (*children, path)]
        if not bases:
            raise TariffError(file.problem(["extends"], f"there is no tariff {base_code!r}, or it extends this one"))
        _, base = self._read_with_bases(bases[-1], (*children, path))
        base.pop("code", None)
        return file, _overlay(base, data)


def tariff_files(folders: Sequence[Path]) -> list[Path]:
    return [
        path
        for folder in (SHIPPED_FOLDER, *folders)
        for path in sorted((*folder.glob("*.yaml"), *folder.glob("*.yml")))
        if not path.name.startswith(".")
    ]


def _overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge key by key, null removes a key, and anything else replaces what was there."""
    merged = dict(base)
    for key, value in changes.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict) and isinstance(merged.get(key), dict):
            merged[key] = _overlay(merged[key], value)
        else:
            merged[key] = value
    return merged
