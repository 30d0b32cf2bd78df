"""Compiled loops. They check nothing: their callers hand them checked data."""
