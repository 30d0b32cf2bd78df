"""Step 4: cells as numbers, times and names."""
