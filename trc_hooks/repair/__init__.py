"""Turns findings into edits: a simplified TS, changes to STFs and backbones, and the checksums that follow."""
