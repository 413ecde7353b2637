"""What activities, the API and the command line all work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from temporalio.client import Client
from temporalio.contrib.pydantic import pydantic_data_converter

from activities.rulebooks import Rulebooks
from schemas.settings import Settings
from store.database import Database
from store.migrations import migrate


@dataclass(frozen=True)
class Venue:
    settings: Settings
    database: Database
    rulebooks: Rulebooks

    @classmethod
    def open(cls, settings: Settings) -> "Venue":
        """Open the database, and bring its schema up to date."""
        database = Database(settings.database)
        migrate(database)
        return cls(settings, database, Rulebooks())

    @classmethod
    def open_for_trading(cls, settings: Settings) -> "Venue":
        """Also publish the markets that have no rules yet. Raises `Mistakes` if their files have any."""
        venue = cls.open(settings)
        with venue.database.writing() as session:
            venue.rulebooks.publish_new_markets(session, settings.rules)
        return venue


Activities = list[Callable[..., Any]]
"""What a module's `activities(venue, client)` returns. The worker collects them from this package."""


async def connect(settings: Settings, *, lazy: bool = False) -> Client:
    return await Client.connect(
        settings.temporal_address,
        namespace=settings.temporal_namespace,
        data_converter=pydantic_data_converter,
        lazy=lazy,
    )
