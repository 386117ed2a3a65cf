"""Running veraPDF, which `make install` puts in .tools."""

import os
import shutil
import subprocess

from tests.support import ROOT


def run_verapdf(*args):
    """Java takes seconds to start, so give it every file in one call."""
    path = os.pathsep.join([str(ROOT / ".tools/verapdf/bin"), *os.get_exec_path()])
    program = shutil.which("verapdf", path=path)
    assert program, "veraPDF is not installed; `make install` says how to get it."
    env = os.environ | {"PATH": path, "JAVA_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
    return subprocess.run([program, *map(str, args)], env=env, capture_output=True, text=True)
