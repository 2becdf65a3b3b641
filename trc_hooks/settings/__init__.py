"""Holds what the user asked for: the request, and the settings in `.trc.yaml`."""
