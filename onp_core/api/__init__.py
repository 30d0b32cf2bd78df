"""The calls that Python programs make: a thin front, like the command line."""
