"""The requests that tspack makes of the host."""
