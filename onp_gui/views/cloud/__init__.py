"""Word clouds and ranked bars."""
