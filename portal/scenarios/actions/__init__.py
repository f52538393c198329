"""Each action is its fields and what it does. All of them call the services that the pages and the admin call."""

from portal.scenarios.actions import disputes, payments, usage
from portal.scenarios.actions.orders import ConfirmOrder, PlaceOrder

AnyEvent = (
    usage.ImportCalls
    | usage.ReportFactors
    | usage.ReportMethodology
    | payments.Pay
    | payments.PayInFull
    | disputes.FileDispute
    | disputes.ResolveDispute
    | PlaceOrder
    | ConfirmOrder
)
