"""From the sequences of an application to its studies."""
