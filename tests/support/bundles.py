"""Runs the audit tools, and changes a bundle as a forger would, with as much care as a test asks for."""

import asyncio
import hashlib
import json
import shutil
import zipfile

from typer.testing import CliRunner

from audit.signing import exchange_key, public_part
from cli.main import application
from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.journal import FIRST_LINK, link
from schemas.settings import SHIPPED_RULES, Settings


def audit(*arguments):
    return CliRunner().invoke(application(), ["audit", *map(str, arguments)])


def told(subject, data):
    result = audit("show", subject, "--data", data, "--json")
    assert result.exit_code == 0, result.exception
    return json.loads(result.stdout)["items"]


def surveilled(folder, market, scenario):
    """The data folder that a scenario leaves, in a market that was given the commodity market's surveillance."""
    rules = shutil.copytree(SHIPPED_RULES / market, folder / "rules" / market)
    shutil.copy(SHIPPED_RULES / "namex/2025-05-27/surveillance.yaml", min(rules.glob("*/edition.yaml")).parent)
    (file := folder / "scenario.yaml").write_text(scenario)
    settings = Settings(data=folder / "data", rules=rules.parent)
    result = asyncio.run(run_scenario(read_scenario(file), settings, kept=True))
    assert not result["failures"], result["failures"]
    return settings.data


def _compact(value):
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


class Forgery:
    def __init__(self, original):
        with zipfile.ZipFile(original) as file:
            self.files = {name: file.read(name) for name in file.namelist()}
        self.manifest = json.loads(self.files["manifest.json"])

    def rows(self, name):
        return [json.loads(line) for line in self.files.get(name, b"").splitlines()]

    def put(self, name, rows):
        self.files[name] = "".join(f"{_compact(row)}\n" for row in rows).encode()

    def replace(self, name, old, new):
        assert old.encode() in self.files[name]
        self.files[name] = self.files[name].replace(old.encode(), new.encode())

    def history_file(self, process):
        return next(
            f"histories/{run['run_id']}.json" for run in self.rows("runs.jsonl") if run["workflow_id"] == process
        )

    def rechain(self):
        """Number and hash the journal again."""
        journal, heads = self.rows("journal.jsonl"), {head["id"]: head for head in self.rows("processes.jsonl")}
        for head in heads.values():
            head.update(entries=0, last_hash=FIRST_LINK)
        for position, line in enumerate(journal, start=1):
            head = heads[line["entry"]["process"]]
            line["entry"]["answer"]["entry"] = head["entries"] = head["entries"] + 1
            line["hash"] = head["last_hash"] = link(head["last_hash"], _compact(line["entry"]))
            line["position"] = position
        self.put("journal.jsonl", journal)
        self.put("processes.jsonl", heads.values())

    def relist(self):
        """Put the files' new hashes in the manifest."""
        listed = {name: content for name, content in self.files.items() if not name.startswith("manifest.")}
        self.manifest["files"] = {name: hashlib.sha256(content).hexdigest() for name, content in listed.items()}
        self.files["manifest.json"] = json.dumps(self.manifest).encode()

    def resign(self, data):
        """With the key of this data folder."""
        key = exchange_key(data)
        self.manifest["public_key"] = public_part(key)
        self.relist()
        self.files["manifest.sig"] = key.sign(self.files["manifest.json"])

    def write(self, path, compression=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(path, "w", compression) as file:
            for name, content in self.files.items():
                file.writestr(name, content)
        return path
