"""Holds ICH's and FDA's codes, names and notations. Nothing here reads a file."""
