"""Tells the story of a process or a record. It makes the journal's decisions again, and so knows no market."""
