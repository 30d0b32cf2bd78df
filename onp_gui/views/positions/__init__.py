"""What stands at each place of the patterns."""
