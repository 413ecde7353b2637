"""Notices, duties, webhooks and mail."""
