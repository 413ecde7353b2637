"""The `tradehall` command."""

from schemas.former import keep_former_names

keep_former_names()
