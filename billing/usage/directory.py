"""A snapshot of the offices and accounts that calls are matched against."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from zoneinfo import ZoneInfo

import polars as pl
from django.conf import settings

from billing.accounts.models import Account, Office
from billing.common.catalog import catalog
from billing.usage.models import AreaCode, Exchange, HoldCause
from billing.usage.numbering import region_table
from tariffs.schema import AccessTariff

_OFFICE_COLUMNS = pl.Schema(
    {
        "end_office": pl.String(),
        "office_id": pl.Int64(),
        "company_id": pl.Int64(),
        "state": pl.String(),
        "office_lata": pl.String(),
        "has_tandem": pl.Boolean(),
        "office_zone": pl.String(),
    }
)
_ACCOUNT_COLUMNS = pl.Schema(
    {
        "company_id": pl.Int64(),
        "state": pl.String(),
        "cic": pl.String(),
        "account_id": pl.Int64(),
        "tariff_code": pl.String(),
        "tariff_zone": pl.String(),
        "rates_from": pl.Date(),
        "lrn_first": pl.Boolean(),
    }
)


@dataclass(frozen=True)
class Directory:
    offices: pl.DataFrame
    accounts: pl.DataFrame
    """The tariff's columns are null for an account whose tariff files do not load."""
    state_zones: dict[str, str]
    presumed_intrastate: dict[str, tuple[str, ...]]
    """Area codes, by tariff."""
    offices_by_prefix: dict[str, str] = field(default_factory=dict)
    """Without the prefixes that several offices claim."""
    loaded_area_codes: dict[str, str] = field(default_factory=dict)
    latas_by_prefix: dict[str, str] = field(default_factory=dict)

    @classmethod
    def load(cls) -> "Directory":
        tariffs = {tariff.code: tariff for tariff in catalog().valid()}
        access = {code: tariff for code, tariff in tariffs.items() if isinstance(tariff, AccessTariff)}
        state_zones = {tariff.state: tariff.time_zone.key for tariff in access.values()}
        company_zones = {}
        accounts = []
        for account in Account.objects.exclude(cic="").order_by("-id"):
            tariff, interstate = access.get(account.tariff_code), tariffs.get(account.interstate_tariff_code)
            terms: tuple[str | None, date | None, bool | None] = (None, None, None)
            if tariff and interstate:
                terms = tariff.time_zone.key, max(tariff.effective, interstate.effective), tariff.call_detail.lrn_first
                company_zones[account.company_id, account.state] = tariff.time_zone.key
            accounts.append((account.company_id, account.state, account.cic, account.pk, account.tariff_code, *terms))
        all_offices = list(Office.objects.all())
        claims = Counter(prefix for office in all_offices for prefix in set(office.prefixes))
        offices = [
            (
                office.clli,
                office.pk,
                office.company_id,
                office.state,
                office.lata,
                office.tandem_id is not None,
                office.time_zone or company_zones.get((office.company_id, office.state), state_zones.get(office.state)),
            )
            for office in all_offices
        ]
        return cls(
            pl.DataFrame(offices, schema=_OFFICE_COLUMNS, orient="row"),
            pl.DataFrame(accounts, schema=_ACCOUNT_COLUMNS, orient="row"),
            state_zones,
            {code: tariff.call_detail.intrastate_under_default_piu for code, tariff in access.items()},
            {prefix: office.clli for office in all_offices for prefix in office.prefixes if claims[prefix] == 1},
            dict(AreaCode.objects.values_list("code", "region")),
            {prefix: office.lata for office in all_offices if office.lata for prefix in office.prefixes}
            | dict(Exchange.objects.values_list("prefix", "lata")),
        )

    @cached_property
    def regions(self) -> pl.Series:
        return region_table(self.loaded_area_codes)

    @property
    def zones(self) -> list[ZoneInfo]:
        names = {
            settings.TIME_ZONE,
            *self.state_zones.values(),
            *self.offices["office_zone"],
            *self.accounts["tariff_zone"],
        }
        return [ZoneInfo(name) for name in sorted(names - {None})]

    def match(self, calls: pl.LazyFrame) -> pl.LazyFrame:
        """Adds the office's and the account's columns, by `end_office` and `cic`.

        In place of a CLLI, `end_office` may hold a prefix, or two to try in turn, as 215555/610555.
        An unknown office's time zone is a guess from its CLLI. Its calls are read again when they are released.
        """
        office = pl.col("end_office")
        prefixes = office.str.extract_groups("^([0-9]{6})(?:/([0-9]{6}))?$")
        by_prefix = (
            prefixes.struct[place].replace_strict(self.offices_by_prefix, default=None, return_dtype=pl.String)
            for place in (0, 1)
        )
        calls = calls.with_columns(end_office=pl.coalesce(*by_prefix, office))
        guess = pl.col("end_office").str.slice(4, 2).replace_strict(self.state_zones, default=settings.TIME_ZONE)
        return (
            calls.join(self.offices.lazy(), on="end_office", how="left", maintain_order="left")
            .join(self.accounts.lazy(), on=["company_id", "state", "cic"], how="left", maintain_order="left")
            .with_columns(office_zone=pl.coalesce("office_zone", guess))
            .with_columns(tariff_zone=pl.coalesce("tariff_zone", "office_zone"))
        )


def hold_cause(day: pl.Expr) -> pl.Expr:
    """For matched calls: null when the call can be billed."""
    return (
        pl.when(pl.col("office_id").is_null())
        .then(pl.lit(HoldCause.UNKNOWN_OFFICE.value))
        .when(pl.col("account_id").is_null())
        .then(pl.lit(HoldCause.NO_ACCOUNT.value))
        .when(pl.col("rates_from").is_null())
        .then(pl.lit(HoldCause.INVALID_TARIFF.value))
        .when(day < pl.col("rates_from"))
        .then(pl.lit(HoldCause.BEFORE_FIRST_RATES.value))
    )
