"""The paper's methods side by side."""
