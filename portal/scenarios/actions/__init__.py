"""Each action is its fields and what it does. All of them call the services that the pages and the admin call."""

from portal.scenarios.actions import charges, collections, disputes, payments, usage
from portal.scenarios.actions.orders import ConfirmOrder, PlaceOrder

AnyEvent = (
    usage.ImportCalls
    | usage.ReportFactors
    | usage.ReportMethodology
    | charges.StartService
    | charges.StopService
    | charges.Charge
    | payments.ReturnPayment
    | payments.Pay
    | payments.PayInFull
    | payments.ImportBankFile
    | collections.TakeDeposit
    | collections.Suspend
    | collections.CloseAccount
    | disputes.FileDispute
    | disputes.ResolveDispute
    | disputes.WriteOnDispute
    | disputes.ClaimOutage
    | PlaceOrder
    | ConfirmOrder
)
