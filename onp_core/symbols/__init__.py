"""From numbers to symbols, changes to symbols, and what each one stands for."""
