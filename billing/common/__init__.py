"""Plumbing that every app shares: refusals, tenancy, append-only tables, jobs, files and admin pieces."""
