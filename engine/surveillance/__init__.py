"""Reviews a market's trades for the patterns in its rule files, apart from trading."""
