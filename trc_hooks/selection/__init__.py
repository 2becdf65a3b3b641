"""Decides which sequences and study folders a request checks, and records why the others are skipped."""
