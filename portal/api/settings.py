"""The settings of Django REST framework and of the schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["portal.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["portal.api.permissions.RoleAllows"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "portal.api.pagination.Pages",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "UNICODE_JSON": False,  # An error may quote input that UTF-8 cannot encode.
    "EXCEPTION_HANDLER": "portal.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Meetpoint",
    "DESCRIPTION": "A carrier's accounts, bills, payments, reports, claims and orders. Money is a string of dollars.",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {
        "ActivityKind": "billing.invoices.models.ActivityKind.choices",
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
