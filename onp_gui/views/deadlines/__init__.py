"""The Deadlines tab."""
