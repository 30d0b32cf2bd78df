"""What runs in the background when the document changes or the user asks."""
