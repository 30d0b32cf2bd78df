"""From files and Python objects to sequences."""
