"""What would have come of a market's recorded commands under a draft of its rules."""
