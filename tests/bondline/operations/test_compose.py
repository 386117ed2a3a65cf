"""No container engine is at hand, so the Compose file is validated and its commands are run as processes."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile

import pytest
import requests
import yaml

from tests.faults.site import Site, pull_offs
from tests.servers import BIN, Process, free_port, listening, postgres_programs, wait_for
from tests.support import ROOT

pytestmark = pytest.mark.service

GIVEN = {"POSTGRES_PASSWORD": "a/test@password", "BONDLINE_URL": "https://qc.example.org"}


def compose_config(**variables):
    program = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    with tempfile.NamedTemporaryFile() as empty:  # in place of the developer's own .env
        return subprocess.run(
            [*program, "--env-file", empty.name, "--file", ROOT / "docker-compose.yml", "config"],
            env={name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ} | variables,
            capture_output=True,
            text=True,
        )


@pytest.fixture(scope="module")
def services():
    config = compose_config(**GIVEN)
    assert config.returncode == 0, config.stderr
    return yaml.safe_load(config.stdout)["services"]


def test_it_does_not_start_without_a_password_of_ones_own():
    config = compose_config(BONDLINE_URL=GIVEN["BONDLINE_URL"])
    assert (config.returncode != 0, "POSTGRES_PASSWORD" in config.stderr) == (True, True)


def test_every_service_is_watched_and_keeps_its_data(services):
    assert set(services) == {"web", "worker", "beat", "postgres", "redis"}
    assert all(service["healthcheck"]["test"] and service["volumes"] for service in services.values())
    assert [name for name, service in services.items() if "ports" in service] == ["web"]


def test_every_setting_arrives_and_so_do_the_files_that_they_name():
    read = set(re.findall(r'env\.\w+\("(BONDLINE_\w+)"', (ROOT / "bondline/settings.py").read_text()))
    set_inside = {"BONDLINE_DATA", "BONDLINE_BACKUP_FOLDER", "BONDLINE_OWN_AUTHORITY"}
    given = {name: f"/etc/{name}" for name in read - set_inside}
    services = yaml.safe_load(compose_config(**GIVEN | given).stdout)["services"]
    for service in (services[name] for name in ("web", "worker", "beat")):
        assert given.items() <= service["environment"].items()
        assert [str(service["volumes"]).count(given[f"BONDLINE_{n}_FILE"]) for n in ("SEAL", "CA")] == [2, 2]


def test_the_image_copies_what_exists_and_does_not_run_as_root():
    dockerfile = (ROOT / "Dockerfile").read_text()
    copied = {
        name for line in re.findall(r"^COPY (?!--from)(.+) \S+$", dockerfile, re.M) for name in line.split()
    }
    packages = {path.parent.name for path in ROOT.glob("*/urls.py")}
    assert copied == {*packages, "templates", "pyproject.toml", "uv.lock", "README.md"}
    assert re.findall(r"^USER (.+)", dockerfile, re.M) == ["bondline"]


def test_its_commands_and_health_checks_work_together(services, new_installation, postgres_server):
    installation = new_installation()
    web, redis = free_port(), free_port()
    database = postgres_server.new_database()

    def here(text):
        """Only the addresses differ: each container's own becomes a free port on loopback."""
        text = text.replace("postgres://bondline@postgres:5432/bondline", database).replace("$$", "$")
        text = text.replace("0.0.0.0", "127.0.0.1").replace("//redis:", "//127.0.0.1:")
        text = text.replace("redis-server", "redis-server --bind 127.0.0.1")
        ports = {"8000": web, "6379": redis, "5432": postgres_server.port}
        return re.sub(r"\b(8000|6379|5432)\b", lambda port: str(ports[port[0]]), text)

    def shell_text(given):
        return here(
            given if isinstance(given, str) else given[-1] if given[0] == "CMD-SHELL" else shlex.join(given)
        )

    given = {name: here(value) for name, value in services["web"]["environment"].items() if value is not None}
    installation.env |= given | {"PATH": f"{BIN}:{postgres_programs()}:{os.environ['PATH']}"}
    where = {"env": installation.env, "cwd": installation.folder}

    def is_healthy(name):
        check = shell_text(services[name]["healthcheck"]["test"])
        return subprocess.run(["sh", "-c", check], capture_output=True, **where).returncode == 0

    running = {}
    for name in ("redis", "web", "worker", "beat"):  # all at once, on an empty database
        assert name == "worker" or not is_healthy(name)
        command = shlex.split(shell_text(services[name]["command"]))
        running[name] = Process(command, installation.folder / f"{name}.log", **where)
        installation.processes.append(running[name])
        wait_for(lambda: listening(redis), "Redis")
    for name in services:
        wait_for(lambda name=name: is_healthy(name), f"{name} to be healthy")

    site, records = Site(installation), pull_offs(5)
    site.server = running["web"]
    site.server.url = f"http://127.0.0.1:{web}"
    plain = requests.get(site.url("records/"), headers={"Host": "qc.example.org"}, allow_redirects=False)
    assert plain.headers["Location"].startswith("https://qc.example.org/")
    site.session.headers.update({"Host": "qc.example.org", "X-Forwarded-Proto": "https"})
    assert "Strict-Transport-Security" in site.post("records/", records).headers
    site.assert_issued_once(site.ask_for_report())
    site.assert_holds_exactly(records)
    assert [running[name].stop() for name in ("beat", "worker", "web", "redis")] == [0] * 4
    assert any(installation.folder.glob("appendonly*"))
