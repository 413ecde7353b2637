"""What activities, the API and the command line all work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from temporalio.client import Client, TLSConfig
from temporalio.runtime import Runtime

from schemas.settings import Settings
from store.database import Database
from store.migrations import migrate
from venue.encryption import data_converter
from venue.rulebooks import Rulebooks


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


async def connect(settings: Settings, *, lazy: bool = False, runtime: Runtime | None = None) -> Client:
    return await Client.connect(
        settings.temporal_address,
        namespace=settings.temporal_namespace,
        data_converter=data_converter(settings),
        api_key=settings.temporal_api_key.get_secret_value() if settings.temporal_api_key else None,
        tls=_tls(settings),
        lazy=lazy,
        runtime=runtime,
    )


def _tls(settings: Settings) -> TLSConfig | bool:
    """Unless it is switched off, TLS is on as soon as any credential or certificate is set."""
    files = (settings.temporal_tls_ca, settings.temporal_tls_cert, settings.temporal_tls_key)
    wanted = any((*files, settings.temporal_tls_server_name, settings.temporal_api_key))
    if not (wanted if settings.temporal_tls is None else settings.temporal_tls):
        return False
    ca, cert, key = (file.read_bytes() if file else None for file in files)
    return TLSConfig(
        server_root_ca_cert=ca, client_cert=cert, client_private_key=key, domain=settings.temporal_tls_server_name
    )
