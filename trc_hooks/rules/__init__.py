"""Model to findings, one module a rule. Rules do no I/O and know neither git nor the eCTD version."""
