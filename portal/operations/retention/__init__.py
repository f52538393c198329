"""Removes call records that have been kept long enough, and files that no record names."""
