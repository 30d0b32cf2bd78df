"""Findings: the few absences that are worth knowing about, found with no settings."""
