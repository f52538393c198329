from django.db.models import Exists, OuterRef

from billing.accounts.models import Account
from portal.people.models import Membership, User


def memberships_of(user: User) -> list[Membership]:
    accounts = Account.objects.filter(carrier=OuterRef("carrier"))
    only_retail = Exists(accounts.filter(retail=True)) & ~Exists(accounts.filter(retail=False))
    return list(user.memberships.select_related("carrier").annotate(only_retail=only_retail))
