from billing.ledger.models import Entry


class LedgerReport(Entry):
    """Gives the reports a place in the admin, and a permission."""

    class Meta:
        proxy = True
        verbose_name = "report"
        default_permissions = ("view",)
