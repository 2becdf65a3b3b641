"""Reads inside the datasets and forms that a sequence or study folder holds."""
