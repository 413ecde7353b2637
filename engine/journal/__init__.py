"""Makes recorded decisions again, and compares them with the journal."""
