"""The data, with the selected pattern marked on it."""
