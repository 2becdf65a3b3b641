"""The readers of eCTD v3.2.2."""
