"""A seeded simulator of a whole venue. See docs/simulator.md."""
