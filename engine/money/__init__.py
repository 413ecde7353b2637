"""The ledger, and what members pay in and owe."""
