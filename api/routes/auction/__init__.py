"""Commodity auctions of identical lots."""
