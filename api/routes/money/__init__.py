"""The ledger, banks and invoices."""
