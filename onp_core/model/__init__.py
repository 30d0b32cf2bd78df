"""The shared vocabulary: sequences, symbols, attributes, patterns and gaps."""
