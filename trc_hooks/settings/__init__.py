"""The request and `.trc.yaml`."""
