"""Each action is its fields and what it does. All of them call the services that the pages and the admin call."""

from portal.scenarios.actions import (
    audits,
    charges,
    collections,
    disputes,
    orders,
    payments,
    retail,
    special_cases,
    supplements,
    usage,
)
from portal.scenarios.actions.orders import ConfirmOrder, PlaceOrder

AnyEvent = (
    usage.ImportCalls
    | usage.WithdrawImport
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
    | orders.OrderChange
    | orders.RejectOrder
    | orders.QuoteOrder
    | orders.AcceptQuote
    | orders.PayAdvance
    | orders.OrderReady
    | orders.TakeService
    | orders.ChargeTermination
    | supplements.ChangeOrder
    | supplements.AnswerSupplement
    | supplements.CancelOrder
    | supplements.ChargeCancellation
    | audits.SetPvuB
    | audits.OpenAudit
    | audits.ReceiveRecords
    | audits.RebillAudit
    | audits.CloseAudit
    | audits.CorrectOffice
    | audits.Rerate
    | special_cases.AgreeRate
    | special_cases.LocalTraffic
    | special_cases.NoticeOfBlocking
    | special_cases.BlockedCalls
    | special_cases.EstimateUsage
    | special_cases.WithdrawEstimate
    | special_cases.CountLines
    | special_cases.RequestNames
    | retail.OrderLines
    | retail.RequestLineChange
    | retail.CompleteRetailOrder
    | retail.AgreeConstruction
    | retail.SettleConstruction
)
