from django import forms

from billing.common.fields import LongTextField, MonthField
from billing.common.uploads import attachments_field


class AuditRequestForm(forms.Form):
    first_month = MonthField(label="From the bill of")
    last_month = MonthField(label="To the bill of")
    reason = LongTextField(
        label="What is in question",
        max_length=4000,
        help_text="Why you doubt our PVU-B, the share of our customers' calls that is VoIP.",
    )


class AuditMessageForm(forms.Form):
    text = LongTextField(label="Message", required=False, max_length=4000)
    attachments = attachments_field("Files")
    records = forms.BooleanField(required=False, label="These are the records that were asked for")
