"""A market in shares and bonds. Trading modes are rule files that compose the mechanisms here."""
