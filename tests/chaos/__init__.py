"""Seeded trading in every market while everything is killed in turn: `make chaos`."""
