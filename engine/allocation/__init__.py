"""Who gets how many of too few lots, and at what price. Every auction, offering and order book asks here."""
