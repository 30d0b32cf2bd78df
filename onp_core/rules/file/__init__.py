"""The rules file, in TOML. docs/rules-file.md describes it."""
