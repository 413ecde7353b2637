"""The record of who changed a market's rules."""

from datetime import date
from typing import Literal

from schemas.values import Model, Moment

PublicationStatus = Literal["to come", "in force", "ended", "replaced"]


class Publication(Model):
    number: int
    edition: str
    """The hash of the edition's text."""
    folder: str
    status: PublicationStatus
    """One that is replaced was published again before it began, and never applied."""
    applies_from: date
    """The edition's own day."""
    applies_at: Moment
    """The start of that day, or the moment of publication if that was later."""
    published_at: Moment
    published_by: str
    approved_by: str | None
