"""Types that cross a boundary: HTTP, a workflow's history, the journal or a register."""

from schemas.former import keep_former_names

keep_former_names()
