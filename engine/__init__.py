"""The exchange's decisions as pure code: no I/O, no clock and no chance of its own."""
