"""One file for each process that waits, with the order of its steps. `ordering.py` has all the others."""

from schemas.former import forward_moved_modules

forward_moved_modules()
