"""The readers of eCTD v4.0."""
