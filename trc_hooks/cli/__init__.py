"""Arguments in, exit code out. A module imports what is slow only when its command runs."""
