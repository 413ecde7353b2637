"""The database: registers, journal, editions and keys, on SQLite or PostgreSQL."""
