"""Carries out the scan of order events that a market's surveillance has asked for."""

from functools import partial

from temporalio import activity
from temporalio.client import Client

from engine.surveillance.order_events import Past
from schemas.commands import Envelope
from schemas.oversight.sequences import SCAN_ORDERS, OrderScan
from schemas.process import ProcessId
from store.accepted import accepted
from store.registers import StoredRegisters
from venue import Activities, Venue
from venue.post import post
from venue.scanning.reports import reports_of, search_for
from venue.threads import in_thread


def activities(venue: Venue, client: Client) -> Activities:
    def scanned(market: str) -> list[Envelope]:
        with venue.database.reading() as session:
            past = Past(StoredRegisters(session), partial(accepted, session))
            scan = past.registers.find(OrderScan, market)
            if scan is None or scan.overdue_at is None:
                return []
            search = search_for(scan, venue.rulebooks.edition(session, scan.edition), past)
        return reports_of(scan, search)

    @activity.defn(name=SCAN_ORDERS)
    async def scan_orders(surveillance: ProcessId) -> None:
        """The report goes by signals, as it may be too large for a result, and the run may have continued as new."""
        for report in await in_thread(scanned, surveillance.market):
            await post(venue, client, surveillance, [report])
            activity.heartbeat()

    return [scan_orders]
