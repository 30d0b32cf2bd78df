"""Step 3: a table's header, shape and values."""
