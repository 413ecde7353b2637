"""Imports what the worker and the API would otherwise import at each of their many starts."""

from schemas.discovery import modules_of

for package in ("engine", "activities", "venue", "workflows", "api.routes", "cli.commands"):
    modules_of(package)
