"""Finds sequences, and those that refer to them, without reading them whole."""
