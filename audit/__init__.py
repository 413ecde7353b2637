"""Writes the bundle that an auditor takes away, and verifies one with no server and no database."""
