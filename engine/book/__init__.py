"""The order book that any market can use: whole numbers, no rules and no ledger."""
