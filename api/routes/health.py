"""For load balancers and Prometheus. None of it needs a key, or says anything about a member."""

import asyncio

from fastapi import APIRouter, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from api.backend import TheBackend
from schemas.values import Model

router = APIRouter(tags=["operations"])


class Health(Model):
    status: str


@router.get("/healthz")
async def alive() -> Health:
    """The process answers."""
    return Health(status="alive")


@router.get("/readyz")
async def ready(backend: TheBackend) -> Health:
    """The database and Temporal answer too. Otherwise a 503 says which does not."""
    await asyncio.to_thread(backend.now)
    await backend.gateway.reach_temporal()
    return Health(status="ready")


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics() -> Response:
    return Response(generate_latest(), media_type=CONTENT_TYPE_LATEST)
