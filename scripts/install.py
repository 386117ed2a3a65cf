"""Install what `make demo` or `make test` needs, with nothing but Python's own library.

Python packages go into .venv, at the versions in uv.lock. System packages are installed where this
user may do so without a password; otherwise the command to run is printed.
"""

import os
import shlex
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ROOT / ".tools"
MANAGERS = {
    "apt-get": ["install", "--yes", "--no-install-recommends"],
    "dnf": ["install", "--assumeyes"],
    "brew": ["install"],
}

#: `packages` has one entry for each of MANAGERS, empty where it has nothing to offer.
Need = namedtuple("Need", "name is_met packages")


def succeeds(*command):
    try:
        return subprocess.run(command, capture_output=True, cwd=ROOT).returncode == 0
    except OSError:
        return False


def on_path(*names):
    return lambda: any(map(shutil.which, names))


def has_pango():
    check = "from weasyprint.text import ffi; assert ffi.harfbuzz_subset"
    return succeeds(ROOT / ".venv/bin/python", "-c", check)


def has_postgres():
    return shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb"))


def has_compose():
    return succeeds("docker", "compose", "version") or shutil.which("docker-compose")


VENV = Need(
    "Python's venv", lambda: succeeds(sys.executable, "-c", "import ensurepip"), ["python3-venv", "", ""]
)
PANGO = Need(
    "Pango",
    has_pango,
    [
        "libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core",
        "pango dejavu-sans-fonts",
        "pango",
    ],
)
FOR_TESTS = [
    Need("Chromium", on_path("chromium", "chromium-browser", "google-chrome"), ["chromium", "chromium", ""]),
    Need("WebKitGTK", on_path("WebKitWebDriver"), ["webkit2gtk-driver", "webkitgtk6.0", ""]),
    Need("Xvfb", on_path("Xvfb"), ["xvfb", "xorg-x11-server-Xvfb", ""]),
    Need("Redis", on_path("redis-server"), ["redis-server", "redis", "redis"]),
    Need("PostgreSQL", has_postgres, ["postgresql", "postgresql-server", "postgresql"]),
    Need("Poppler", on_path("pdftotext"), ["poppler-utils", "poppler-utils", "poppler"]),
    Need("Git", on_path("git"), ["git", "git", "git"]),
    Need("Compose", has_compose, ["docker-compose", "docker-compose", "docker-compose"]),
]


def provide(needs):
    """Install what is missing. Returns the needs that are still not met, having said what to do."""
    missing = [need for need in needs if not need.is_met()]
    manager = next(filter(shutil.which, MANAGERS), None)
    column = list(MANAGERS).index(manager) if manager else None
    packages = [name for need in missing if manager for name in need.packages[column].split()]
    commands = [[manager, *MANAGERS[manager], *packages]] if packages else []
    if commands and manager == "apt-get":
        commands.insert(0, ["apt-get", "update"])
    needs_sudo = commands and manager != "brew" and os.geteuid() != 0
    if needs_sudo:
        commands = [["sudo", *command] for command in commands]
    if not needs_sudo or succeeds("sudo", "--non-interactive", "true"):
        for command in commands:
            print("+", shlex.join(command), flush=True)
            subprocess.run(command, env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    missing = [need for need in missing if not need.is_met()]
    if missing:
        print("Not installed:", ", ".join(need.name for need in missing), file=sys.stderr)
        if commands:
            print("Run:", " && ".join(map(shlex.join, commands)), file=sys.stderr)
    return missing


def provide_verapdf():
    """No system's own packages have it. It comes from conda-forge, with the Java that it runs on."""
    folder = TOOLS / "verapdf"
    places = os.pathsep.join([str(folder / "bin"), *os.get_exec_path()])
    if not shutil.which("verapdf", path=places) and shutil.which("micromamba"):
        command = ["micromamba", "create", "--yes", "--quiet", "--prefix", str(folder)]
        command += ["--override-channels", "--channel", "conda-forge", "verapdf"]
        print("+", shlex.join(command), flush=True)
        subprocess.run(command)
    if not shutil.which("verapdf", path=places):
        print(
            "Not installed: veraPDF. Put micromamba on PATH and run this again, "
            "or install it from https://verapdf.org and put `verapdf` on PATH.",
            file=sys.stderr,
        )


def find_uv():
    for uv in (TOOLS / "bin/uv", "uv"):
        if succeeds(uv, "--version"):
            return uv
    if provide([VENV]):
        sys.exit(1)
    subprocess.run([sys.executable, "-m", "venv", TOOLS], check=True)
    subprocess.run([TOOLS / "bin/pip", "install", "--quiet", "uv"], check=True)
    return TOOLS / "bin/uv"


def main():
    for_tests = sys.argv[1:] != ["demo"]
    only_the_product = [] if for_tests else ["--no-dev", "--inexact"]
    sync = [find_uv(), "sync", "--frozen", "--compile-bytecode", *only_the_product]
    if subprocess.run(sync, cwd=ROOT).returncode:
        sys.exit(1)
    # Where Python is told to keep no bytecode, as in many containers, every command would compile anew.
    succeeds(ROOT / ".venv/bin/python", "-m", "compileall", "bondline", "design", "qc", "inspections")
    if for_tests:
        provide_verapdf()
    # Without one of the others only its own tests fail. The demo runs without Pango, but for its report.
    if PANGO in provide([PANGO, *FOR_TESTS] if for_tests else [PANGO]) and for_tests:
        sys.exit(1)


if __name__ == "__main__":
    main()
