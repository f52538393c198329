"""Which event sends which mail."""

from portal.notices.receivers import billing, claims, orders, receivables

__all__ = ["billing", "claims", "orders", "receivables"]
