"""Bytes to a frozen model: readers for each eCTD version, and the lifecycle that joins sequences into studies."""
