"""Every route, for every role, and one member against the others' objects."""

import re
from pathlib import Path

import pytest

from tests.support.auctions import EVE
from tests.support.hall import opened
from tests.support.routes import UNTHROTTLED, midway, real_paths, routes_of

ROLES = ["viewing", "trading", "staff", "auditor", "registry"]
ALLOWED = {
    " ".join(line.split()[:2]): line.split()[2:]
    for line in Path(__file__).with_name("roles.txt").read_text().splitlines()
    if line and not line.startswith("#")
}


async def test_every_route_admits_the_listed_roles_and_no_others(tmp_path):
    async with opened(tmp_path, "namex", EVE, **UNTHROTTLED) as hall:
        for role in ("viewing", "trading"):
            hall.issue("x", role, known_as=role)
        found = {}
        for route in routes_of(hall.app):
            path = re.sub(r"\{\w+\}", "x", route.path)
            statuses = {}
            for who in (None, *ROLES):
                signed = {"Authorization": f"Bearer {hall.keys[who]}"} if who else {}
                statuses[who] = (await hall.http.request(route.method, path, headers=signed, json={})).status_code
            assert max(statuses.values()) < 500, route.name
            found[route.name] = (
                [role for role in ROLES if statuses[role] != 403] if statuses[None] == 401 else ["public"]
            )
    assert found == ALLOWED


def test_viewers_auditors_and_the_public_change_nothing():
    changing = {
        name
        for name, roles in ALLOWED.items()
        if not name.startswith("GET") and {"public", "viewing", "auditor"} & {*roles}
    }
    assert changing == {"POST ~/clearing/margin-quotes", "POST ~/order-reports"}  # both only ask for figures


# Each scenario, with the members whom its rulebook names in public.
SCENES = {
    "namex/joint": r"C\d",
    "urb/faults": "FOREST",
    "moex/negotiated": "",
    "moex/placements": "ISSUER",
    "ncc/margin-calls": "",
    "ncc/porting": "",
}
# A stream shows what its snapshot does, and the rules' own words can look like a member's code.
ABOUT_MEMBERS = r"\{market\}(?!.*(stream|rules|trading-modes)$)"
OWN_BUSINESS = set()


@pytest.mark.parametrize("scenario", SCENES)
async def test_a_stranger_learns_nothing_of_other_members_and_cannot_act_for_them(scenario, tmp_path):
    async with midway(tmp_path, scenario) as hall:
        await hall.admit("STRANGER", client=True)
        private = [code for code in hall.members if not re.fullmatch(SCENES[scenario], code)]
        named = re.compile(rf"\b({'|'.join(private)})\b")
        seen_by_staff, leaks, accepted = set(), set(), set()
        for route in routes_of(hall.app):
            for path in real_paths(route, hall) if re.search(ABOUT_MEMBERS, route.path) else ():
                if route.method != "GET":
                    if route.parameters != ["market"] and "trading" in ALLOWED[route.name] and route.example:
                        body = (
                            route.example
                            if isinstance(route.example, list)
                            else route.example | {"ref": f"r{len(path)}"}
                        )
                        response = await hall.post("STRANGER", path, body)
                        assert response.status_code < 500, path
                        if response.is_success and '"accepted"' in response.text:
                            accepted.add(route.name)
                    continue
                if named.search((await hall.get("staff", path, **route.required)).text):
                    seen_by_staff.add(route.name)
                for query in ({}, {"member": private[0]}, {"client": private[0]}):
                    response = await hall.get("STRANGER", path, **route.required | query)
                    assert response.status_code < 500, path
                    if response.is_success and "json" not in response.headers["content-type"]:
                        assert ALLOWED[route.name] == ["public"], f"a stranger got the file {path}"
                    elif response.is_success and (name := named.search(response.text)):
                        leaks.add((route.name, name.group()))
    assert len(seen_by_staff) >= 3, "the scene shows too little to prove anything"
    assert leaks == set()
    assert accepted <= OWN_BUSINESS
