"""Scans a market's order events for the sequences of its rule files, on durable-rules."""
