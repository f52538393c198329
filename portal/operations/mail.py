from typing import Any

from billing.accounts.models import Company
from billing.common.jobs import is_replaying
from portal.notices.tasks import send_notices
from portal.people.models import User


def tell_operators(template: str, **context: Any) -> None:
    """Writes to each company's billing email, or to the superusers when no company has one."""
    if is_replaying():
        return
    offices = Company.objects.exclude(billing_email="").values_list("billing_email", flat=True)
    superusers = User.objects.filter(is_superuser=True, is_active=True).values_list("email", flat=True)
    send_notices(template, context, recipients=sorted(set(offices or superusers)))
