"""The HTTP API: authenticate, hand commands to a workflow, read registers."""
