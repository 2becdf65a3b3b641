"""Reads what was selected, runs the rules, applies waivers and gives the report."""
