"""Finders that propose rules, choosing among those, and their sentences."""
