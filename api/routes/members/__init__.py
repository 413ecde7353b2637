"""Members, their keys and their standing."""
