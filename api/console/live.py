"""Live pages. A page's stream renders that same page again, as the same person, and sends the regions that differ.

So a stream cannot show more than its page, and one that is opened afresh has caught up with its first event.
"""

import asyncio
import json
from collections.abc import AsyncIterator, Awaitable, Callable
from time import monotonic
from typing import Any

from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from fastapi.sse import EventSourceResponse, format_sse_event

from api.backend import Backend
from api.console.settings import ConsoleSettings
from api.console.visit import Visit
from store import console

MEDIA_TYPE = EventSourceResponse.media_type
GLANCE_SECONDS = 0.25
"""How often a stream asks whether its market has decided anything."""
HEARTBEAT_SECONDS = 5
"""How often it renders whatever the answer, and tells the time. A revoked key is noticed by then."""
_ENDED = format_sse_event(event="ended", data_str="{}")


class Screen(HTMLResponse):
    def __init__(self, html: str, status: int, regions: dict[str, str], visit: Visit) -> None:
        super().__init__(html, status)
        self.regions = regions
        self.visit = visit


class Lane:
    """Streams render one at a time and then rest as long, so that a crowd of them cannot starve orders."""

    def __init__(self) -> None:
        self.streams = 0
        self._turn = asyncio.Lock()
        self._rested_at = 0.0

    async def take_turn(self, render: Callable[[], Awaitable[Response]]) -> Response:
        async with self._turn:
            await asyncio.sleep(self._rested_at - monotonic())
            began = monotonic()
            response = await render()
            self._rested_at = monotonic() + min(monotonic() - began, GLANCE_SECONDS)
            return response


class Pulse:
    """What one API process's streams share."""

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.members, self.guests = Lane(), Lane()
        self.most_streams = ConsoleSettings().console_most_streams
        self._latest: dict[str, int] = {}
        self._last: int | None = None
        self._looked_at = 0.0

    async def beat(self, market: str | None) -> int:
        """A number that changes when that market, or any, has decided something."""
        if monotonic() - self._looked_at >= GLANCE_SECONDS / 2:
            self._looked_at = monotonic()
            await asyncio.to_thread(self._look)
        return self._latest.get(market, 0) if market else self._last or 0

    def _look(self) -> None:
        with self.backend.venue.database.reading() as session:
            after = console.last_entry(session) if self._last is None else self._last
            self._latest = self._latest | console.latest_entries(session, after)
        self._last = max([after, *self._latest.values()])


def stream(request: Request, first: Response, again: Callable[[], Awaitable[Response]]) -> Response:
    if not hasattr(request.app.state, "pulse"):
        request.app.state.pulse = Pulse(request.app.state.backend)
    if _is_passing(first):
        return Response(status_code=503)
    if not isinstance(first, Screen) or first.status_code != 200:
        return Response(_ENDED, media_type=MEDIA_TYPE)
    pulse: Pulse = request.app.state.pulse
    lane = pulse.members if first.visit.actor else pulse.guests
    if lane.streams >= pulse.most_streams:
        return Response(status_code=503)
    return EventSourceResponse(_events(pulse, lane, first, again), headers={"X-Accel-Buffering": "no"})


async def _events(
    pulse: Pulse, lane: Lane, shown: Screen, again: Callable[[], Awaitable[Response]]
) -> AsyncIterator[bytes]:
    market = shown.visit.here.code if shown.visit.here else None
    lane.streams += 1
    try:
        yield _update(shown, shown.regions)
        seen, heartbeat_at = None, monotonic() + HEARTBEAT_SECONDS
        while not pulse.backend.closing.is_set():
            await asyncio.sleep(GLANCE_SECONDS)
            beat, is_due = await pulse.beat(market), monotonic() >= heartbeat_at
            if beat == seen and not is_due:
                continue
            seen, screen = beat, await lane.take_turn(again)
            if _is_passing(screen):
                return
            if not isinstance(screen, Screen) or screen.status_code != 200 or screen.visit.actor != shown.visit.actor:
                yield _ENDED
                return
            changed = {name: html for name, html in screen.regions.items() if shown.regions.get(name) != html}
            shown = screen
            if is_due:
                heartbeat_at += HEARTBEAT_SECONDS * (1 + (monotonic() - heartbeat_at) // HEARTBEAT_SECONDS)
            # Silence otherwise: an event's mere timing would tell of a sealed bid.
            if changed or is_due:
                yield _update(shown, changed)
    finally:
        lane.streams -= 1


def _is_passing(response: Response) -> bool:
    """Whether it is a trouble that the browser should wait out, showing that it is not connected."""
    return response.status_code == 429 or response.status_code >= 500


def _update(screen: Screen, regions: dict[str, str]) -> bytes:
    visit = screen.visit
    update: dict[str, Any] = {
        "key": visit.actor.key_id if visit.actor else "",
        "now": visit.request.app.state.backend.now().isoformat(),
        "regions": regions,
    }
    return format_sse_event(data_str=json.dumps(update))
