"""Makes sure that Temporal's namespace has the search attributes that workflows set."""

import logging

from temporalio.api.enums.v1 import IndexedValueType
from temporalio.api.operatorservice.v1 import (
    AddSearchAttributesRequest,
    ListSearchAttributesRequest,
    RemoveSearchAttributesRequest,
)
from temporalio.client import Client
from temporalio.service import RPCError, RPCStatusCode

from schemas.process import PARTIES, SEARCH_ATTRIBUTES, Mismatch

log = logging.getLogger(__name__)

TYPES = {name: "KeywordList" if name == PARTIES else "Keyword" for name in SEARCH_ATTRIBUTES}
_KEYWORD, _LIST = IndexedValueType.INDEXED_VALUE_TYPE_KEYWORD, IndexedValueType.INDEXED_VALUE_TYPE_KEYWORD_LIST


async def register_search_attributes(client: Client) -> None:
    """Raises `Mismatch` if one is known to be wrong and cannot be mended, as every workflow would then stall."""
    known = await _known(client)
    for name, kind in TYPES.items():
        wanted = _LIST if name == PARTIES else _KEYWORD
        if known and known.get(name) == wanted:
            continue
        try:
            if known and name in known:
                # 0.1.0 made `Member` a single keyword, and Temporal cannot change a type.
                removal = RemoveSearchAttributesRequest(namespace=client.namespace, search_attributes=[name])
                await client.operator_service.remove_search_attributes(removal)
            addition = AddSearchAttributesRequest(namespace=client.namespace, search_attributes={name: wanted})
            await client.operator_service.add_search_attributes(addition)
        except RPCError as error:
            if error.status == RPCStatusCode.ALREADY_EXISTS:
                continue
            if error.status != RPCStatusCode.PERMISSION_DENIED:
                raise
            if known is not None:
                raise Mismatch(f"Temporal needs the search attribute {name} as a {kind}: {error}") from error
            log.warning("May not register the search attribute %s; it must exist as a %s.", name, kind)


async def _known(client: Client) -> dict[str, int] | None:
    """None if the server will not say, as the time-skipping one and Temporal Cloud do not."""
    try:
        listing = ListSearchAttributesRequest(namespace=client.namespace)
        return dict((await client.operator_service.list_search_attributes(listing)).custom_attributes)
    except RPCError as error:
        if error.status in (RPCStatusCode.UNIMPLEMENTED, RPCStatusCode.PERMISSION_DENIED):
            return None
        raise
