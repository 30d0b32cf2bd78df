"""Rules, checking them on data, and what is shown of a rule that was checked."""
