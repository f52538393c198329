"""The rates and terms that bind one account on a day, in plain words."""

from dataclasses import dataclass, replace
from datetime import date

from billing.accounts.models import Account
from billing.contracts.models import special_rates
from tariffs.describing.changes import filing_dates
from tariffs.describing.rates import Entry, dollars, rate_entries
from tariffs.describing.terms import term_entries
from tariffs.rules.special_rates import special_rate_on
from tariffs.schema import RetailTariff, Tariff


@dataclass(frozen=True)
class Binding:
    tariff: Tariff
    entries: list[Entry]
    changes_on: list[date]


def binding_on(account: Account, day: date, *, interstate: Tariff | None = None) -> list[Binding]:
    """`interstate` stands in for the account's present interstate tariff."""
    tariffs = [account.tariff] if account.retail else [account.tariff, interstate or account.interstate_tariff]
    return [Binding(tariff, _entries(account, tariff, day), filing_dates(_own_part(tariff))) for tariff in tariffs]


def _own_part(tariff: Tariff) -> Tariff:
    return tariff.model_copy(update={"areas": {}}) if isinstance(tariff, RetailTariff) else tariff


def _entries(account: Account, tariff: Tariff, day: date) -> list[Entry]:
    special, entries = special_rates(account), []
    for entry in (*term_entries(tariff, day), *rate_entries(tariff, day)):
        kind, _, element = entry.key.partition("-")
        agreed = special_rate_on(special, tariff.code, element, day) if kind in ("usage", "charge") else None
        words = agreed and f"You pay {dollars(agreed.rate)}, {agreed.source}. Otherwise: {entry.words}"
        entries.append(replace(entry, words=words) if words else entry)
    headings = list(dict.fromkeys(entry.heading for entry in entries))
    return sorted(entries, key=lambda entry: headings.index(entry.heading))
