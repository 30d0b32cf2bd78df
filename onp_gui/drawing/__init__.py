"""Pictures that views show and exports write."""
