"""A central counterparty for futures and options: registers, margin, clearings and defaults."""
