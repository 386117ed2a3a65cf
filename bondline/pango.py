"""PDFs need the Pango library, which is no Python package. Everything else works without it."""

from __future__ import annotations

import ctypes
import io
import os
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module

from bondline.errors import Conflict

_HOW = {
    "win32": "Install MSYS2 from msys2.org, and in its MINGW64 shell run: pacman -S mingw-w64-x86_64-pango",
    "darwin": "With Homebrew, run: brew install pango",
}
_ON_LINUX = (
    "Run: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (or dnf install pango)"
)


class PangoMissing(Conflict):
    pass


def require_pango() -> None:
    if sys.platform == "darwin":
        os.environ.setdefault("DYLD_FALLBACK_LIBRARY_PATH", "/opt/homebrew/lib:/usr/local/lib:/usr/lib")
    if sys.modules.get("weasyprint"):
        return
    try:
        with redirect_stdout(io.StringIO()):  # It prints advice of its own.
            import_module("weasyprint")
    except (OSError, ImportError):
        raise PangoMissing(
            f"PDFs need Pango, which this computer lacks. {_HOW.get(sys.platform, _ON_LINUX)}. "
            "Then start Bondline again. Everything else works without it."
        ) from None


def advice() -> str:
    """How to get Pango, or nothing if it is here."""
    with suppress(OSError):
        ctypes.CDLL("libpangoft2-1.0.so.0")  # Much quicker than importing WeasyPrint.
        return ""
    try:
        require_pango()
    except PangoMissing as missing:
        return str(missing)
    return ""
