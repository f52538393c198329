from portal.onboarding.admin import balances, checklist

__all__ = ["balances", "checklist"]
