from django.urls import URLPattern, path

from portal.pages import bill_checks, piu_studies

urlpatterns: list[URLPattern] = [
    path("bill-checks/", bill_checks.check_list, name="bill-checks"),
    path("bill-checks/new/", bill_checks.choose_bill, name="bill-check-choose"),
    path("bill-checks/new/<int:invoice_id>/", bill_checks.new_check, name="bill-check-new"),
    path("bill-checks/<int:check_id>/", bill_checks.check_detail, name="bill-check"),
    path("bill-checks/<int:check_id>/findings/", bill_checks.check_findings, name="bill-check-findings"),
    path("bill-checks/<int:check_id>/lines.csv", bill_checks.check_lines, name="bill-check-lines"),
    path("piu-studies/", piu_studies.study_list, name="piu-studies"),
    path("piu-studies/new/", piu_studies.choose_account, name="piu-study-choose"),
    path("piu-studies/new/<int:account_id>/", piu_studies.new_study, name="piu-study-new"),
    path("piu-studies/<int:piu_study_id>/", piu_studies.study_detail, name="piu-study"),
    path("piu-studies/<int:piu_study_id>/findings/", piu_studies.study_findings, name="piu-study-findings"),
    path("piu-studies/<int:piu_study_id>/summary.pdf", piu_studies.study_summary, name="piu-study-summary"),
]
