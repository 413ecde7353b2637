"""Types that cross a boundary: HTTP, a workflow's history, the journal or a register."""
