"""A report to text: one module a format, each with `render(report) -> str`. They know no rule by name."""
