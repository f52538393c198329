"""The settings of Django REST framework and of the schema."""

from portal.settings.environment import env

_INTRODUCTION = """\
A carrier's accounts, bills, payments, reports, claims and orders.

- Send a token as `Authorization: Bearer <token>`. It acts for one carrier, with its member's role.
- Money is a string of dollars, such as `"1250.00"`.
- Give each POST an `Idempotency-Key`, and it is safe to send again.
- A refusal is a 400 with its reasons by field, and changes nothing. Another carrier's record is a 404.
"""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["portal.api.permissions.RoleAllows"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "portal.api.pagination.Pages",
    "DEFAULT_FILTER_BACKENDS": ["portal.api.filter_kinds.ListFilters"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["portal.api.throttles.RequestRate"],
    "DEFAULT_THROTTLE_RATES": {
        "requests": f"{env.int('MEETPOINT_API_REQUESTS_A_MINUTE', 3000)}/minute",
        "wrong_tokens": f"{env.int('MEETPOINT_API_WRONG_TOKENS_A_MINUTE', 30)}/minute",
    },
    # With none, X-Forwarded-For is whatever the caller wrote, and is not read.
    "NUM_PROXIES": env.int("MEETPOINT_PROXIES", 0),
    "UNICODE_JSON": False,  # An error may quote input that UTF-8 cannot encode.
    "EXCEPTION_HANDLER": "portal.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Meetpoint API",
    "DESCRIPTION": _INTRODUCTION,
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "portal.api.schema.describe_what_routes_share",
    ],
    "ENUM_NAME_OVERRIDES": {
        "ActivityKind": "billing.invoices.models.ActivityKind.choices",
        "InvoiceStatus": "billing.invoices.selectors.Standing.choices",
        "LineKind": "billing.invoices.models.LineKind.choices",
        "DisputeStatus": "disputes.models.DisputeStatus.choices",
        "EventKind": "disputes.models.EventKind.choices",
        "DepositMoveKind": "billing.deposits.models.MoveKind.choices",
        "OutageStatus": "disputes.models.OutageStatus.choices",
        "OrderStatus": "billing.orders.models.OrderStatus.choices",
        "OrderKind": "billing.orders.models.OrderKind.choices",
        "NewOrderKind": "billing.orders.models.NEW_KINDS",
        "ChangeKind": "billing.orders.models.CHANGE_KINDS",
        "SupplementKind": "billing.orders.models.SupplementKind.choices",
        "SupplementStatus": "billing.orders.models.SupplementStatus.choices",
        "AuditStatus": "billing.audits.models.AuditStatus.choices",
        "FlagKind": "billing.audits.models.FlagKind.choices",
        "RetailOrderKind": "billing.retail.models.RetailKind.choices",
        "RetailOrderStatus": "billing.retail.models.RetailStatus.choices",
        "RateKind": "billing.contracts.models.RateKind.choices",
    },
}
