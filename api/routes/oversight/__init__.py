"""What staff and auditors read of the whole venue."""
