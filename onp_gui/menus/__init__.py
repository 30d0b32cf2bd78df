"""The menu bar, a file a menu."""
