"""Reading inside the files that a sequence or study folder holds."""
