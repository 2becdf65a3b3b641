"""The command line: one module for each command, which takes arguments and returns an exit code.

A commit that touches no sequence imports only main, parser, check, hook and console, so those must load quickly.
"""
