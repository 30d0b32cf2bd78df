"""Step 5: values in file order to sequences."""
