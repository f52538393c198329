from disputes.admin import disputes, outages

__all__ = ["disputes", "outages"]
