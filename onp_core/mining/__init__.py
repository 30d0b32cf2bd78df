"""Counting, matching and level-wise mining."""
