class TariffError(Exception):
    """A tariff is missing, invalid, or cannot price what it was asked to. The message is fit for staff."""
