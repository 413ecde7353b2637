"""Activities load state, apply the rules and the engine, and commit."""

from schemas.former import keep_former_names

keep_former_names()
