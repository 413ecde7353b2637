"""Auctions of unlike lots, and the deals that they end in."""
