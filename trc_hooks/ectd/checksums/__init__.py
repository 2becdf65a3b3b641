"""All hashing: against the checksums that a sequence states, and to name what was judged."""
