"""The `tradehall` command."""
