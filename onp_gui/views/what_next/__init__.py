"""Predictions at a point, and the back-test."""
