"""Measures and views of a result. None of them changes a support."""
