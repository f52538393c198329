from django import forms
from django.contrib import admin
from django.http import HttpRequest

from billing.accounts.edge import acting
from billing.common.staff import ServiceAdmin, button, money_column
from billing.volume import services
from billing.volume.models import VolumeReview


@admin.register(VolumeReview)
class VolumeReviewAdmin(ServiceAdmin[VolumeReview]):
    list_display = fields = readonly_fields = ("account", "year", "paid", "late_bills", "rate", "judged")
    paid = money_column("paid_cents", "paid for usage")

    @button(
        "Judge again",
        form=forms.Form,
        explanation="For after a back-dated or returned payment. Re-rate any bills that it affects.",
    )
    def judge_again(self, request: HttpRequest, review: VolumeReview, form: forms.Form) -> str:
        services.judge(account=review.account, year=review.year, **acting(request, review.account))
        return "The year is judged again."
