"""Schemathesis, against venues with real objects. It takes minutes, so it runs as `make fuzz`."""

import asyncio
import os
import re

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.api.test_every_route import ALLOWED
from tests.support.routes import midway, real_paths, routes_of
from venue.servers import LOOPBACK, http_server, listening

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", "10"))
SCENES = {
    "urb/faults": r"accreditations|deposit-acc|bank-|remitt|official|deals|issuers|signing"
    r"|lot-|average|fees|invoice|interest|violations|penalties|bans|uploads",
    "moex/placements": r"securit|negotiated|placements|redemptions|offerings"
    r"|packages|trading-|halts|resumptions|clients|functions|obligations",
    "ncc/margin-calls": "clearing",
    "namex/joint": "",
}
"""Each route is tried in the first scene whose pattern it has."""


@pytest.mark.fuzz
@pytest.mark.timeout(3600)
@pytest.mark.parametrize("scenario", SCENES)
async def test_no_request_gets_a_5xx(scenario, tmp_path):
    async with midway(tmp_path, scenario) as hall:
        hall.issue(hall.members[0], known_as="trading")
        schema, faults, sent = schemathesis.openapi.from_dict(hall.app.openapi()), [], 0

        def fuzz(route, address, paths):
            operation = schema[route.path][route.method]
            who = next((role for role in ("trading", "staff", "registry") if role in ALLOWED[route.name]), "staff")

            @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
            @given(
                st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode)),
                st.randoms(use_true_random=False),
            )
            def attempt(case, chance):
                nonlocal sent
                if paths and chance.random() < 0.9:
                    pattern = re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", route.path)
                    case.path_parameters = re.fullmatch(pattern, chance.choice(paths)).groupdict()
                if isinstance(case.body, dict) and isinstance(route.example, dict) and chance.random() < 0.7:
                    # Random bodies seldom get past validation. A good one with one random field goes deeper.
                    changed = chance.sample(sorted(case.body.items(), key=str), min(len(case.body), 1))
                    case.body = (
                        route.example | ({"ref": f"fuzz-{sent}"} if "ref" in route.example else {}) | dict(changed)
                    )
                response = case.call(address, headers={"Authorization": f"Bearer {hall.keys[who]}"}, timeout=120)
                sent += 1
                if response.status_code >= 500 or '"outcome":"failed"' in response.content.decode(errors="replace"):
                    faults.append((route.name, case.path_parameters, case.query, case.body))

            attempt()

        with listening(LOOPBACK, 0, "the API") as listener:
            async with http_server(hall.app, listener):
                # Streams would otherwise never end.
                hall.app.state.backend.closing.set()
                for route in routes_of(hall.app):
                    if next(name for name, pattern in SCENES.items() if re.search(pattern, route.path)) == scenario:
                        address = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
                        await asyncio.to_thread(fuzz, route, address, real_paths(route, hall))
        print(f"{sent} requests")
        assert sent > EXAMPLES
        assert faults == []
