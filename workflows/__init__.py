"""One file for each process that waits, with the order of its steps. `ordering.py` has all the others."""

from schemas.former import keep_former_names

keep_former_names()
