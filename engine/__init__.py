"""The exchange's decisions as pure code: no I/O, no clock and no chance of its own."""

from schemas.former import keep_former_names

keep_former_names()
