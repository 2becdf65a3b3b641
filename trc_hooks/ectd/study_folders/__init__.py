"""Datasets that are in no sequence yet."""
