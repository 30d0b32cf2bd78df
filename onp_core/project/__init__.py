"""Saved work. docs/project-format.md describes the file."""
