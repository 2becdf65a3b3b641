"""Turns a report into text. Each format has a module of its name, with a function `render(report) -> str`.

The other modules hold what the formats share, the rules' help, and the contents of the HTML worksheet.
"""
