"""What the exchange tells people and other systems."""
