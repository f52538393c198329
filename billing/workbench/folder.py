"""Moves the tariff folder's files into the database, and takes a file out of force."""

from collections.abc import Mapping
from pathlib import Path

from django.conf import settings
from django.db import transaction

from billing.accounts.signals import directory_changed
from billing.common.catalog import STORED, catalog, catalog_with
from billing.common.refusals import RefusedError
from billing.common.stored_tariffs import (
    digest_of,
    look_again,
    store_tariff_file,
    stored_versions,
    text_of,
    texts_in_force,
)
from billing.workbench.drafts import accounts_under
from billing.workbench.models import Filing
from tariffs.catalog import own_files


def lock_filings() -> dict[int, Filing]:
    """All of them, so that tariffs change one after the other, and each change sees the one before."""
    filings = {each.pk: each for each in Filing.objects.order_by("pk").select_for_update()}
    look_again()
    return filings


def unstored_files(*names: str) -> dict[str, bytes]:
    """The folder's files, or those named, that the database has never held. So an old copy undoes no filing."""
    files, versions = own_files(Path(settings.TARIFF_FOLDER)), stored_versions()
    try:
        contents = {name: path.read_bytes() for name, path in files.items() if name in names or not names}
    except OSError as error:
        raise RefusedError(f"{error.filename}: {error.strerror}.") from error
    return {name: content for name, content in contents.items() if (name, digest_of(content)) not in versions}


@transaction.atomic
def load_folder() -> list[str]:
    """All of it or none. Like an edit in the folder, it re-rates nothing."""
    lock_filings()
    files = unstored_files()
    try:
        texts = {name: text_of(content) for name, content in files.items()}
    except UnicodeDecodeError as error:
        raise RefusedError("A file in the tariff folder is not text. `manage.py check_tariffs` names it.") from error
    if empty := [name for name, text in texts.items() if not text]:
        raise RefusedError(f"Nothing is loaded, because {empty[0]} is empty.")
    if problems := catalog_with(texts).problems():
        raise RefusedError(_refusal("Nothing is loaded, because these tariffs do not load:", problems))
    _store(files)
    return list(files)


@transaction.atomic
def withdraw_file(*, name: str) -> None:
    """Like the removal of a file from the folder, it re-rates nothing."""
    lock_filings()
    if name not in (names := [each for each, text in texts_in_force(stored_versions()).items() if text]):
        raise RefusedError(f"The database has no file {name}. It has: {', '.join(names) or 'none'}.")
    broken, without = catalog().problems(), catalog_with({name: ""})
    if problems := {code: text for code, text in without.problems().items() if code not in broken}:
        raise RefusedError(_refusal(f"Without {name}, these tariffs would not load:", problems))
    if accounts_under([code for code in catalog().codes if code not in without.codes]).exists():
        raise RefusedError(f"Accounts are billed under {name}.")
    _store({name: b""})


def _store(files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        store_tariff_file(name, content)
    directory_changed.send(Filing)


def _refusal(heading: str, problems: Mapping[str, str]) -> str:
    return "\n".join([heading, *dict.fromkeys(problems.values())]).replace(f"{STORED}/", "")
