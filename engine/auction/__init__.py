"""The auction of identical lots: a client proposes, members bid, the best orders win."""
