"""Finding the routines of a series: its periods, its kinds of day, and their peaks."""
