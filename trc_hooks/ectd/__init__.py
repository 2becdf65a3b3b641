"""Turns files into a frozen model: a reader for each eCTD version, and the lifecycle that joins them into studies."""
