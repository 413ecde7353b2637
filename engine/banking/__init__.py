"""Deposit accounts, the bank payments that fill them, and the remittances that empty them."""
