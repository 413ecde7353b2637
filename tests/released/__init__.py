"""What users of each release have stored. Every later release must open it."""
