"""A tariff on one day, in plain words: for customers to read, and for staff to compare with another day."""
