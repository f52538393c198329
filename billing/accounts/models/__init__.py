from billing.accounts.models.accounts import DEFAULT_INTERSTATE_TARIFF, Account, OtherKindOfAccountError
from billing.accounts.models.companies import Carrier, Company, CompanyPvu
from billing.accounts.models.offices import Office, validate_lata, validate_prefixes, validate_state, validate_time_zone
from billing.accounts.models.percents import DepositRate, Tax

__all__ = [
    "DEFAULT_INTERSTATE_TARIFF",
    "Account",
    "Carrier",
    "Company",
    "CompanyPvu",
    "DepositRate",
    "Office",
    "OtherKindOfAccountError",
    "Tax",
    "validate_lata",
    "validate_prefixes",
    "validate_state",
    "validate_time_zone",
]
