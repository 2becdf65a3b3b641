"""The types and functions that the rules share. No rule imports another, so what two of them need belongs here."""
