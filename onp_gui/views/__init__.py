"""One folder or module a view. Views read and set the document, never each other."""
