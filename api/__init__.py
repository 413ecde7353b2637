"""The HTTP API: authenticate, hand commands to a workflow, read registers."""

from schemas.former import keep_former_names

keep_former_names()
