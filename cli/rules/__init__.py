"""The commands of `tradehall rules`."""
