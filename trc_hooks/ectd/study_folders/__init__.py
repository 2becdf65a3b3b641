"""Finds and reads study data that is in no sequence yet.

A package is a folder of datasets, such as a study's SDTM or its ADaM. A study folder has one or more packages.
"""
