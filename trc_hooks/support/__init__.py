"""Helpers for paths, text, errors and atomic writes, which every stage uses."""
