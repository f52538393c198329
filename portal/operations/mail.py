from typing import Any

from billing.accounts.models import Company
from billing.common.jobs import is_replaying, queue
from portal.notices.outbox import write_notices
from portal.notices.tasks import deliver_notice
from portal.people.models import User


def tell_operators(template: str, **context: Any) -> None:
    """Writes to each company's billing email, or to the superusers when no company has one."""
    if is_replaying():
        return
    offices = Company.objects.exclude(billing_email="").values_list("billing_email", flat=True)
    superusers = User.objects.filter(is_superuser=True, is_active=True).values_list("email", flat=True)
    for notice in write_notices(template, context, recipients=sorted(set(offices or superusers))):
        queue(deliver_notice, notice.pk)
