"""Reads eCTD v4.0 submission units into the model that all eCTD versions share."""
