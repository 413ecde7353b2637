"""Reads spreadsheets as people save them. What could be read in two ways is refused, not guessed."""
