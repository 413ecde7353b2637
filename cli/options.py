"""What several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import ValidationError

from schemas.settings import Settings
from venue import Venue
from venue.stop import Stop, worded

Data = Annotated[Path | None, typer.Option(help="The data folder.", file_okay=False, show_default="tradehall-data")]
Rules = Annotated[
    Path | None,
    typer.Option(help="A folder of markets' rules.", exists=True, file_okay=False, show_default="the shipped rules"),
]


def settings_with(**options: Any) -> Settings:
    """The environment's settings, overridden by the options that were given."""
    try:
        return Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        raise Stop(f"A setting is wrong. {worded(error)}") from error


def open_venue(data: Path | None) -> Venue:
    return Venue.open(settings_with(data=data))
