"""What patterns say about what comes next, and whether they are right."""
