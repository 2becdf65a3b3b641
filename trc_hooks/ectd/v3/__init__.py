"""Reads sequences in eCTD v3.2.2."""
