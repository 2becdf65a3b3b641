"""The vocabulary that the rules share."""
