"""The other methods of the paper, and running them side by side."""
