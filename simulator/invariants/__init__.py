"""Each module adds invariants. They keep plain models of their own, and call no machine's logic."""
