"""Hashes files, to compare them with their stated checksums and to record exactly what was judged."""
