"""Selects, reads, runs the rules, applies waivers and gives the report."""
