"""Finds, merges and validates tariff files. A tariff's code is its file's name."""

from collections.abc import Mapping, Sequence
from copy import copy
from functools import reduce
from pathlib import Path, PosixPath
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError

from tariffs.errors import TariffError
from tariffs.revisions import overlay, revised
from tariffs.schema import AccessTariff, InterstateTariff, RetailTariff, StateTariff, Supplement, Tariff
from tariffs.yamlfile import YamlFile, YamlFileError, read_yaml

SHIPPED_FOLDER = Path(__file__).parent / "filings"
REVISIONS = "revisions"

_ANY_TARIFF: TypeAdapter[Tariff] = TypeAdapter(
    Annotated[AccessTariff | InterstateTariff | RetailTariff | Supplement, Field(discriminator="kind")]
)


class HeldFile(PosixPath):
    """A file whose text is not on the disk. With a `refusal`, whatever needs it fails with that."""

    text = refusal = ""

    @classmethod
    def of(cls, path: str | Path, text: str, *, refusal: str = "") -> "HeldFile":
        file = cls(path)
        file.text, file.refusal = text, refusal
        return file

    def read_bytes(self) -> bytes:
        if self.refusal:
            raise TariffError(self.refusal)
        return self.text.encode()


class Catalog:
    """The shipped tariffs and an operator's own. A file in a later folder hides one of the same name."""

    def __init__(self, folders: Sequence[Path] = (), *, own: Mapping[str, Path] | None = None) -> None:
        """`own` is one more folder, as its files by their names within it."""
        named = sorted((own or {}).items())
        self._files: dict[str, list[Path]] = {}
        for path in (*tariff_files(folders), *(path for name, path in named if "/" not in name)):
            self._files.setdefault(path.stem, []).append(path)
        self._revisions = [*revision_files(folders), *(path for name, path in named if "/" in name)]
        self._loaded: dict[str, Tariff] = {}
        self._for_accounts: dict[tuple[str, ...], StateTariff] = {}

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

    def for_account(self, code: str, *, supplement: str = "", territory: str = "", rate_group: str = "") -> StateTariff:
        key = code, supplement, territory, rate_group
        if key not in self._for_accounts:
            tariff = self.get(code)
            if isinstance(tariff, RetailTariff):
                self._for_accounts[key] = tariff.in_place(territory, rate_group)
            else:
                base = self.access(code)
                self._for_accounts[key] = self.supplement(supplement).laid_over(base) if supplement else base
        return self._for_accounts[key]

    def supplement(self, code: str) -> Supplement:
        tariff = self._loaded.get(code) or self._validated(code)  # Never `get`, which a loop of files would not end.
        if not isinstance(tariff, Supplement):
            raise TariffError(f"{code} is not a supplement.")
        return tariff

    def interstate(self, code: str) -> InterstateTariff:
        tariff = self.get(code)
        if not isinstance(tariff, InterstateTariff):
            raise TariffError(f"{code} is not an interstate tariff.")
        return tariff

    def replacing(self, tariffs: Mapping[str, Tariff], laid: Mapping[tuple[str, str], StateTariff]) -> "Catalog":
        """`laid` is by a tariff's code and its supplement's."""
        other = copy(self)
        other._loaded = self._loaded | dict(tariffs)
        other._for_accounts = {(*codes, "", ""): tariff for codes, tariff in laid.items()}
        return other

    def files_of(self, code: str) -> list[Path]:
        """Its own file, then its revisions."""
        return [*self._files.get(code, [])[-1:], *(each for each in self._revisions if each.parent.name == code)]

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
        tariff = self._validated(code)
        if isinstance(tariff, AccessTariff):
            return reduce(lambda base, laid: self.supplement(laid).laid_over(base), tariff.supplements, tariff)
        return tariff

    def _validated(self, code: str) -> Tariff:
        if code not in self._files:
            raise TariffError(f"There is no tariff {code!r}. The tariffs are: {', '.join(self.codes)}.")
        try:
            file, data = self._read_with_bases(self._files[code][-1], ())
            if data.setdefault("code", code) != code:
                raise TariffError(file.problem(["code"], f"the file's name is the code, so this must be {code}"))
            tariff = _validate(file, data)
            for revision in self._revisions_of(self._files[code][-1]):
                tariff = _validate(revision, data := revised(data, revision))
        except YamlFileError as error:
            raise TariffError(str(error)) from error
        return tariff

    def _revisions_of(self, path: Path) -> list[YamlFile]:
        """They belong to a code, and so to the file that hides any other of that name."""
        on_top = path == self._files[path.stem][-1]
        return [read_yaml(each) for each in self._revisions if on_top and each.parent.name == path.stem]

    def _read_with_bases(self, path: Path, children: tuple[Path, ...]) -> tuple[YamlFile, dict[str, Any]]:
        file = read_yaml(path, trusted=path.parent == SHIPPED_FOLDER)
        data = dict(file.data)
        base_code = data.pop("extends", None)
        if base_code is None:
            return file, data
        # A file that extends its own code means the file that it hides.
        bases = [base for base in self._files.get(str(base_code), []) if base not in (*children, path)]
        if not bases:
            raise TariffError(file.problem(["extends"], f"there is no tariff {base_code!r}, or it extends this one"))
        base_file, base = self._read_with_bases(bases[-1], (*children, path))
        if revisions := self._revisions_of(bases[-1]):
            _validate(base_file, base | {"code": bases[-1].stem})  # A revision only fits data that is sound.
            base = reduce(revised, revisions, base)
        base.pop("code", None)
        return file, overlay(base, data)


def _validate(file: YamlFile, data: dict[str, Any]) -> Tariff:
    try:
        return _ANY_TARIFF.validate_python(data)
    except ValidationError as error:
        raise TariffError(file.problems(error)) from error


def tariff_files(folders: Sequence[Path]) -> list[Path]:
    return [
        path
        for folder in (SHIPPED_FOLDER, *folders)
        for path in sorted((*folder.glob("*.yaml"), *folder.glob("*.yml")))
        if not path.name.startswith(".")
    ]


def own_files(folder: Path) -> dict[str, Path]:
    """Its tariffs and revisions, by their names within it."""
    tariffs = [path for path in tariff_files([folder]) if path.parent == folder]
    return {path.relative_to(folder).as_posix(): path for path in (*tariffs, *revision_files([folder]))}


def revision_files(folders: Sequence[Path]) -> list[Path]:
    """`revisions/CODE/NAME.yaml`, which apply in order of name."""
    return [path for folder in folders for path in sorted(folder.glob(f"{REVISIONS}/*/[!.]*.yaml"))]
