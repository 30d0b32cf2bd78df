"""The report: one HTML file that needs nothing else, for someone who has not seen the program."""
