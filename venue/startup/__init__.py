"""Each module's `on_start` begins work that a market needs before anyone has sent a command."""
