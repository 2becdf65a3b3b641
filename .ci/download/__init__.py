"""Builds the Windows download. Run it with `bash .ci/windows-download`."""
