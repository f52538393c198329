from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, suppress
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from billing.accounts.models import Account
from billing.accounts.together import offices_of, read_together, rows_by_account
from billing.audits.history import piu_history
from billing.collections.models import CollectionCase
from billing.collections.selectors import overdue_bills, total_cents
from billing.contracts.binding import binding_on
from billing.deposits.models import DepositMove
from billing.deposits.selectors import unpaid_interest
from billing.invoices.outlook import factor_outlook
from billing.invoices.schedule import local_day, next_bill_day
from billing.ledger.cash_only import cash_only_since
from billing.ledger.selectors import balance, cents_by, owed_cents, total
from billing.reports.period import period_until
from billing.reports.report import FORMATS
from billing.reports.statement import Statement, statement
from billing.retail.offers import offers
from billing.usage.unbilled import unbilled_calls, unbilled_usage
from portal.api.account_reports import (
    AccruingSerializer,
    FactorOutlookSerializer,
    PiuMonthSerializer,
    StatementPeriod,
    StatementSerializer,
    UnbilledCallsSerializer,
    UnbilledUsageSerializer,
)
from portal.api.account_reports import StatementRowSerializer as StatementRowSerializer  # Also importable from here.
from portal.api.account_terms import FactorTermsSerializer, factor_terms
from portal.api.base import CentsAsDollars, Download, TenantViewSet
from portal.api.filters import AccountFilters
from portal.api.rates import BindingSerializer, OfferSerializer, RatesQuery, billed_interstate_tariff
from portal.api.rows import RowSerializer, narrowed
from tariffs.errors import TariffError
from tariffs.rules.money import as_dollars

_FILE_FORMAT = OpenApiParameter("file_format", str, OpenApiParameter.PATH, enum=FORMATS)
_STATEMENT_TYPES = (
    "text/csv",
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "application/octet-stream",
)


@rows_by_account
def _deposit_cents(accounts: Sequence[Account]) -> Iterable[tuple[int, int]]:
    return cents_by("account", DepositMove.objects.of(accounts[0].carrier).filter(account__among=accounts)).items()


@rows_by_account
def _open_cases(accounts: Sequence[Account]) -> Iterable[tuple[int, CollectionCase]]:
    cases = CollectionCase.objects.of(accounts[0].carrier).filter(account__among=accounts, closed=None)
    return ((case.account_id, case) for case in cases)


class CollectionSerializer(serializers.Serializer[Any]):
    stage = serializers.CharField(help_text="reminding, on_notice or suspended")
    notice_ends = serializers.DateTimeField(allow_null=True)
    toll_only = serializers.BooleanField(help_text="A suspension leaves local service on.")


class BalanceField(CentsAsDollars):
    def get_attribute(self, instance: Account) -> int:
        return balance(instance)


class AccountSerializer(RowSerializer[Account]):
    company = serializers.CharField(source="company.name")
    carrier = serializers.CharField(source="carrier.name")
    tariff = serializers.CharField(source="tariff_code")
    interstate_tariff = serializers.CharField(source="interstate_tariff_code")
    supplement = serializers.CharField(source="supplement_code")
    cash_only = serializers.SerializerMethodField()
    balance = BalanceField(source="*")
    next_bill = serializers.SerializerMethodField()
    offices = serializers.SerializerMethodField(help_text="The CLLI codes that an order may name.")
    overdue = serializers.SerializerMethodField(help_text="Not counting disputed amounts.")
    deposit = serializers.SerializerMethodField()
    collection = serializers.SerializerMethodField()

    class Meta:
        model = Account
        fields = (
            "id", "number", "company", "carrier", "cic", "state", "tariff", "interstate_tariff",
            "opened", "bill_day", "next_bill", "balance", "offices", "closed", "overdue", "deposit", "collection",
            "supplement", "retail", "territory", "exchange", "rate_group", "cash_only",
        )  # fmt: skip

    def get_next_bill(self, account: Account) -> date:
        return next_bill_day(account)

    def get_offices(self, account: Account) -> list[str]:
        return [] if account.retail else [office.clli for office in offices_of(account)]

    def get_cash_only(self, account: Account) -> bool:
        try:
            return cash_only_since(account) is not None
        except TariffError:
            return False  # An account stays readable while its tariff is being edited.

    def get_overdue(self, account: Account) -> str:
        return str(as_dollars(total_cents(overdue_bills(account, local_day(account, timezone.now())))))

    def get_deposit(self, account: Account) -> str:
        return str(as_dollars(sum(_deposit_cents(account))))

    @extend_schema_field(CollectionSerializer(allow_null=True))
    def get_collection(self, account: Account) -> Any:
        case = next(iter(_open_cases(account)), None)
        return case and CollectionSerializer(case).data


class AccountViewSet(TenantViewSet):
    """The carrier's billing accounts (BANs)."""

    model = Account
    serializer_class = AccountSerializer
    filterset_class = AccountFilters
    remembers_rows = True

    def prepared(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        rows = rows.select_related("carrier", "company")
        if self.action == "list":
            # Only to sort by. The page's balances are read once, with what is overdue.
            rows = narrowed(rows, "carrier__name", "company__name").alias(owed_cents=owed_cents())
        return rows

    def reading(self, page: Sequence[Account]) -> AbstractContextManager[object]:
        return read_together(page)

    @extend_schema(responses=FactorOutlookSerializer(many=True))
    @action(detail=True, url_path="factor-outlook", pagination_class=None)
    def factor_outlook(self, request: Request, pk: str) -> Response:
        """For each factor: its deadline, and the first bill that a report sent today would affect."""
        account = self.get_object()
        return Response(FactorOutlookSerializer(factor_outlook(account, account.today()), many=True).data)

    @extend_schema(responses=FactorTermsSerializer)
    @action(detail=True, url_path="factor-terms")
    def factor_terms(self, request: Request, pk: str) -> Response:
        """The company's PVU-B, the methodology report that is due, and whether an audit can be asked for."""
        return Response(factor_terms(self.get_object()))

    @extend_schema(responses=AccruingSerializer)
    @action(detail=True)
    def accruing(self, request: Request, pk: str) -> Response:
        """Late charges and deposit interest that are on no bill yet."""
        account = self.get_object()
        accruing = account.invoices.aggregate(late_charges=total("accrual__unbilled_cents"))
        with suppress(TariffError):
            accruing["deposit_interest"] = unpaid_interest(account, account.today())[0]
        return Response(AccruingSerializer(accruing).data)

    @extend_schema(responses=PiuMonthSerializer(many=True))
    @action(detail=True, url_path="piu-history", pagination_class=None)
    def piu_history(self, request: Request, pk: str) -> Response:
        """For each month of billed calls: the PIU that was reported, and the one that the calls show."""
        account = self.get_object()
        return Response(PiuMonthSerializer(piu_history(account, account.today()), many=True).data)

    @extend_schema(responses=UnbilledUsageSerializer(many=True))
    @action(detail=True, url_path="unbilled-usage", pagination_class=None)
    def unbilled_usage(self, request: Request, pk: str) -> Response:
        """The calls imported so far that no bill carries yet."""
        return Response(UnbilledUsageSerializer(unbilled_usage(self.get_object()), many=True).data)

    @extend_schema(responses=UnbilledCallsSerializer(many=True))
    @action(detail=True, url_path="unbilled-calls", pagination_class=None)
    def unbilled_calls(self, request: Request, pk: str) -> Response:
        """A retail account's calls that no bill carries yet, by line and service."""
        account = self.get_object()
        return Response(UnbilledCallsSerializer(unbilled_calls(account) if account.retail else [], many=True).data)

    @extend_schema(parameters=[RatesQuery], responses=BindingSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def rates(self, request: Request, pk: str) -> Response:
        """The rates and terms that bind the account on a day, in plain words."""
        account, asked = self.get_object(), self.entered(RatesQuery, request.query_params)
        interstate = billed_interstate_tariff(account, asked["interstate"]) if "interstate" in asked else None
        bindings = binding_on(account, asked.get("date") or account.today(), interstate=interstate)
        return Response(BindingSerializer(bindings, many=True).data)

    @extend_schema(responses=OfferSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def catalog(self, request: Request, pk: str) -> Response:
        """What a retail account can order today."""
        account = self.get_object()
        offered = list(offers(account, account.today()).values()) if account.retail else []
        return Response(OfferSerializer(offered, many=True).data)

    def _statement(self) -> Statement:
        account = self.get_object()
        return statement(
            account, period_until(account.today(), **self.entered(StatementPeriod, self.request.query_params))
        )

    @extend_schema(parameters=[StatementPeriod], responses=StatementSerializer)
    @action(detail=True)
    def statement(self, request: Request, pk: str) -> Response:
        """Every bill, payment and credit of a period, with a running balance."""
        return Response(StatementSerializer(self._statement()).data)

    @extend_schema(
        parameters=[StatementPeriod, _FILE_FORMAT],
        responses={(200, kind): bytes for kind in _STATEMENT_TYPES},
        operation_id="accounts_statement_download",
    )
    @action(detail=True, url_path="statement/(?P<file_format>csv|xlsx)", content_negotiation_class=Download)
    def statement_file(self, request: Request, pk: str, file_format: str) -> HttpResponseBase:
        """The statement as a spreadsheet."""
        return self._statement().report().download(file_format)
