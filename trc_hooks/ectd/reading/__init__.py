"""Reads an application, whatever the versions of its sequences."""
