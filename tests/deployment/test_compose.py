"""What can be checked of the deployment files without a Docker engine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import psycopg
import pytest
import yaml

from schemas.settings import Settings
from tests.support.programs import ROOT

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_the_file_follows_the_compose_specification():
    checker = Path(sys.executable).with_name("check-jsonschema")
    command = [checker, "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_only_the_api_is_published_beyond_loopback():
    published = {
        name
        for name, service in SERVICES.items()
        for port in service.get("ports", ())
        if not port.startswith("127.0.0.1:")
    }
    assert published == {"api"}


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_is_pinned_checked_and_has_no_default_password(name):
    service = SERVICES[name]
    assert "build" in service or re.search(r":\d+\.\d+", service["image"])
    assert ("healthcheck" in service) == ("restart" in service)
    for variable, value in service["environment"].items():
        if re.search("PASSWORD|PWD", variable):
            assert re.fullmatch(r"\$\{\w+:\?.+\}", value)
        elif variable.startswith("TRADEHALL_"):
            assert variable.removeprefix("TRADEHALL_").lower() in Settings.model_fields
    for volume in service.get("volumes", ()):
        assert not volume.startswith(".") or (ROOT / volume.split(":")[0]).exists()


def test_the_image_is_pinned_and_does_not_run_as_root():
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert all(re.match(r"python:3\.1[12]\.\d+", image) for image in re.findall(r"^FROM (\S+)", dockerfile, re.M))
    assert int(re.findall(r"^USER (\d+)", dockerfile, re.M)[-1]) > 0


def test_the_first_start_of_postgresql_gives_each_role_only_its_own_databases(postgres_server):
    host = psycopg.conninfo.conninfo_to_dict(postgres_server.get_uri())["host"]
    passwords = {"TRADEHALL_DB_PASSWORD": "it's; $ecret", "TEMPORAL_DB_PASSWORD": "other"}
    environment = {"PATH": f"{postgres_server.bin_path}{os.pathsep}{os.defpath}", "PGHOST": host, **passwords}
    subprocess.run([ROOT / "deploy" / "postgres-init.sh"], env=environment, check=True, capture_output=True)

    with psycopg.connect(host=host, user="tradehall", dbname="tradehall") as connection:
        connection.execute("CREATE TABLE mine (id int)")
    with pytest.raises(psycopg.OperationalError, match="permission denied"):
        psycopg.connect(host=host, user="temporal", dbname="tradehall")
