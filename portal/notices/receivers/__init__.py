"""Which event sends which mail."""

from portal.notices.receivers import billing, claims, receivables

__all__ = ["billing", "claims", "receivables"]
