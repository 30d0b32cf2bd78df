"""Windows that ask or explain one thing."""
