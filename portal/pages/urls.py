from django.urls import path

from portal.pages import disputes, factors, home, invoices, orders

urlpatterns = [
    path("", home.home, name="home"),
    path("carrier/", home.switch_carrier, name="switch-carrier"),
    path("invoices/", invoices.invoice_list, name="invoices"),
    path("invoices/<int:invoice_id>/", invoices.invoice_detail, name="invoice"),
    path("invoices/<int:invoice_id>/pdf/", invoices.invoice_pdf, name="invoice-pdf"),
    path("invoices/<int:invoice_id>/csv/", invoices.invoice_csv, name="invoice-csv"),
    path("invoices/<int:invoice_id>/lines/<int:number>/", invoices.line_detail, name="line"),
    path("invoices/<int:invoice_id>/usage/<int:number>/calls/", invoices.group_calls, name="group-calls"),
    path("invoices/<int:invoice_id>/dispute/", disputes.new_dispute, name="dispute-new"),
    path("factors/", factors.factor_list, name="factors"),
    path("factors/<int:report_id>/", factors.factor_report, name="factor-report"),
    path("factors/new/<int:account_id>/", factors.new_factor_report, name="factors-new"),
    path("factors/methodology/<int:account_id>/", factors.new_methodology_report, name="methodology-new"),
    path("disputes/", disputes.dispute_list, name="disputes"),
    path("disputes/new/", disputes.choose_invoice, name="dispute-choose"),
    path("disputes/<int:dispute_id>/", disputes.dispute_detail, name="dispute"),
    path("orders/", orders.order_list, name="orders"),
    path("orders/new/", orders.choose_account, name="order-choose"),
    path("orders/new/<int:account_id>/", orders.new_order, name="order-new"),
    path("orders/new/<int:account_id>/dates/", orders.order_dates, name="order-dates"),
    path("orders/<int:order_id>/", orders.order_detail, name="order"),
]
