import json
import re
import shlex
import shutil
import socket

import httpx
import psutil
import pytest

from schemas.settings import SHIPPED_RULES
from tests.support.programs import TRADEHALL, eventually, running, tradehall
from venue.servers import free_port


def ports():
    return ["--port", free_port(), "--temporal-port", free_port(), "--ui-port", free_port()]


def curl(printed):
    """Send what the printed curl line would."""
    words = shlex.split(re.search(r"^curl .*", printed, re.MULTILINE).group())
    headers = dict(words[index + 1].split(": ") for index, word in enumerate(words) if word == "-H")
    return httpx.post(words[1], headers=headers, content=words[words.index("-d") + 1], timeout=60)


def all_gone(processes):
    return not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in processes)


@pytest.mark.slow
def test_a_newcomer_bids_in_the_demo_which_resumes_after_a_kill_and_leaves_no_process_behind(tmp_path):
    options, log = ["--data", tmp_path / "data", *ports()], tmp_path / "up.log"
    with running([TRADEHALL, "up", "--demo", *options], log, "Tradehall is running") as up:
        printed = log.read_text()
        first = curl(printed)
        assert first.status_code == 201, first.text
        assert httpx.get(re.search(r"Temporal UI +(\S+)", printed).group(1), timeout=60).status_code == 200
        children = psutil.Process(up.pid).children(recursive=True)
        addresses = {c.laddr.ip for p in children for c in p.net_connections() if c.status == psutil.CONN_LISTEN}
        assert addresses == {"127.0.0.1"}

        second = tradehall("up", "--data", tmp_path / "data", *ports())
        assert (second.returncode, "Another 'tradehall up' is using" in second.stderr) == (1, True)
        up.kill()
    eventually(lambda: all_gone(children))

    with running([TRADEHALL, "up", *options], log, "Tradehall is running") as up:
        assert curl(printed).json() == first.json()
        assert curl(printed.replace('"first"', '"second"')).status_code == 201
        children = psutil.Process(up.pid).children(recursive=True)
    assert (up.returncode, all_gone(children)) == (0, True)


def test_a_newcomer_runs_a_scenario_of_their_own_on_the_shipped_rules(tmp_path):
    shutil.copy(SHIPPED_RULES / "namex" / "scenarios" / "purchase.yaml", tmp_path / "mine.yaml")
    result = tradehall("simulate", "mine.yaml", "--json", cwd=tmp_path)
    assert (result.returncode, len(json.loads(result.stdout)["trades"])) == (0, 3), result.stderr


def test_a_port_that_is_taken_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = tradehall("up", "--data", tmp_path, *ports(), "--ui-port", port)
    assert result.returncode == 1
    assert f"port {port} for Temporal UI" in result.stderr
