"""What a search in Temporal UI finds, on the real server."""

import base64
from datetime import timedelta

import pytest
from temporalio.service import RPCError, RPCStatusCode

from api.gateway import Gateway
from schemas.auction.commands import Bid, auction_process
from schemas.commands import Actor, Envelope
from schemas.process import Mismatch
from tests.support.auctions import EVE, TERMS
from tests.support.cluster import cluster_in, tolerant_of_outages
from tests.support.command_line import run
from tests.support.workflows import details_of, found_by
from venue.search_attributes import TYPES, register_search_attributes

WHEAT = "namex/auction/AGRO.wheat"
BID = {"ref": "bid", "lots": 5, "price": "15000"}


@pytest.mark.slow
async def test_a_process_is_found_by_each_of_its_parties_however_many_and_by_what_started_it(
    tmp_path, own_rules, monkeypatch
):
    monkeypatch.setattr("workflows.sequencer.LIST_MORE_PARTIES_AFTER", timedelta(seconds=1))
    async with cluster_in(tmp_path / "data", f"{EVE}+03:00", rules=tolerant_of_outages(own_rules)) as cluster:
        await cluster.start_temporal()
        await cluster.start_in_process()
        client = cluster.client
        await cluster.admit("namex", "AGRO", "B1", "B2", "IDLE", client=True)
        await cluster.must("AGRO", "/v1/markets/namex/auctions", {"ref": "wheat", **TERMS})
        await cluster.move_clock("2026-03-03 11:01+03:00")
        for member in ("B1", "B2"):
            await cluster.must(member, "/v1/markets/namex/auctions/AGRO.wheat/bids", BID)
        for member in ("AGRO", "B1", "B2"):
            assert await found_by(client, f"Member = '{member}' AND ExecutionStatus = 'Running'", 1) == {WHEAT}

        # Their codes take about three times what one search attribute holds.
        crowd = [f"{number:03}-ЗЕРНОТОРГОВЕЦ" for number in range(60)]
        gateway = Gateway(cluster.venue, client)
        bids = [Envelope.of(Bid(**BID), Actor(name=code, role="trading")) for code in crowd]
        await gateway.submit(auction_process("namex", "AGRO.wheat"), bids)
        await gateway.close()
        for member in (crowd[0], crowd[30], crowd[-1]):
            assert await found_by(client, f"Member = '{member}'", 1) == {WHEAT}

        await cluster.move_clock("2026-03-03 11:31+03:00")
        await cluster.at_rest()
        extracts = "namex/register_extracts/2026-03-03"
        reports = [f"namex/dispatch/{name}_operator" for name in ("grain", "rail", "infrastructure")]
        dues = [f"namex/member_dues/{member}" for member in ("AGRO", "B1", "B2")]
        assert await found_by(client, f'StartedBy = "{WHEAT}"', 7) == {extracts, *reports, *dues}
        assert f"- [{extracts}](" in await details_of(client, WHEAT)
        assert "**Started by:** AGRO" in await details_of(client, WHEAT)

        await cluster.must(
            "AGRO", "/v1/markets/namex/agreements/AGRO.wheat:1:A1/delivery", {"ref": "d", "delivered": True}
        )
        assert await found_by(client, "Member = 'B1' AND WorkflowType = 'agreement'", 1) == {
            "namex/agreement/AGRO.wheat:1:A1"
        }
        assert await found_by(client, "Member = 'IDLE'", 1) == {"namex/member/IDLE"}


async def test_a_worker_does_not_start_where_it_may_not_mend_the_attribute_of_an_earlier_release(tmp_path, monkeypatch):
    async with cluster_in(tmp_path) as cluster:
        monkeypatch.setitem(TYPES, "Member", "Keyword")
        await cluster.start_temporal()
        monkeypatch.undo()

        async def denied(_):
            raise RPCError("Request unauthorized.", RPCStatusCode.PERMISSION_DENIED, b"")

        monkeypatch.setattr(cluster.client.operator_service, "remove_search_attributes", denied)
        with pytest.raises(Mismatch, match="needs the search attribute Member as a KeywordList"):
            await register_search_attributes(cluster.client)


async def test_where_histories_are_encrypted_only_a_holder_of_the_keys_finds_a_bidder(tmp_path, monkeypatch):
    old, new = (base64.b64encode(bytes([number] * 32)).decode() for number in (1, 2))
    async with cluster_in(tmp_path, f"{EVE}+03:00", payload_keys=old) as cluster:
        await cluster.start_temporal()
        await cluster.start_in_process()
        await cluster.admit("namex", "AGRO", client=True)
        await cluster.must("AGRO", "/v1/markets/namex/auctions", {"ref": "wheat", **TERMS})
        await cluster.post("SHY", "/v1/markets/namex/auctions/AGRO.wheat/bids", BID)
        monkeypatch.setenv("TRADEHALL_PAYLOAD_KEYS", f"{new},{old}")
        assert await found_by(cluster.client, run("search-query", "SHY").out, 1) == {WHEAT}
        assert await found_by(cluster.client, "Member = 'SHY'", 0) == set()
    assert run("search-query", "a' OR 'b").status == 1
