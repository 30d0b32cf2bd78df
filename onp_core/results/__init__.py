"""What is done with a mined result. None of it changes a support."""
