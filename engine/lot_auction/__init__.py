"""The auction of unlike lots: an initiator announces, parties apply, and each lot closes on its own clock."""
