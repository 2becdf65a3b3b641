"""Findings to edits: the simplified TS, changes to STFs and backbones, and the checksums that follow."""
