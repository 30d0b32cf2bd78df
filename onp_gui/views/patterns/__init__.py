"""The table of patterns."""
