"""The habits of a process that a log records, and where its steps are really skipped."""
