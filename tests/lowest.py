"""`python -m tests.lowest`: install the lowest declared version of each dependency, and serve on them."""

import contextlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import requests

from tests.qc.workbooks import workbook
from tests.servers import Installation, Server, free_port

ROOT = Path(__file__).resolve().parent.parent


def main(folder):
    uv, venv = shutil.which("uv", path=ROOT / ".tools/bin") or "uv", folder / "venv"
    subprocess.run([uv, "venv", "--quiet", "--python", sys.executable, venv], check=True)
    lowest = ["--resolution", "lowest-direct", "--requirements", ROOT / "pyproject.toml", "--editable", ROOT]
    subprocess.run([uv, "pip", "install", "--quiet", "--python", venv, *lowest], check=True, cwd=folder)
    with contextlib.closing(Installation(folder / "site")) as site:
        site.env.pop("PYTHONDONTWRITEBYTECODE", None)
        where, port = {"env": site.env, "cwd": site.folder}, free_port()
        server = Server([venv / "bin/bondline", "serve", "--port", port], folder / "serve.log", port, **where)
        site.processes.append(server)
        for path in ("accounts/login/", "static/bondline/bondline.css", "api/schema/", "healthz"):
            assert requests.get(f"{server.url}/{path}", timeout=300).status_code == 200, server.output
        rows = [
            ["Date", "Time", "Air (°C)", "RH (%)"],
            ["2025-06-02", "09:00", 15, 60],
            [None, "10:00", 15, 62],
        ]
        (folder / "log.xlsx").write_bytes(workbook("xlsx", rows, [(1, 0, 2, 0)]))
        read = subprocess.check_output([venv / "bin/bondline", "readlog", folder / "log.xlsx"], **where)
        assert read.startswith(b"2 readings"), read
    print("Bondline serves on the lowest versions that it declares.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="bondline-lowest-") as made:
        main(Path(made))
