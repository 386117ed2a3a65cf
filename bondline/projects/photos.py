"""Making an upright, reduced JPEG of a photo, for pages and reports."""

from __future__ import annotations

import os
import subprocess
import sys

from django.utils.translation import gettext as _

from bondline.errors import InvalidInput

MAX_PIXELS = 120_000_000
PREVIEW_PX = 1600
# Up to these sizes, decoding takes too little memory to be worth a process of its own.
_MOST_PIXELS_HERE = {"JPEG": 25_000_000, "MPO": 25_000_000, "PNG": 6_000_000}
_MOST_SECONDS = 60
_HEIC_BRANDS = (b"heic", b"heix", b"hevc", b"mif1", b"msf1")


def preview_of(data: bytes, longest_px: int = PREVIEW_PX) -> bytes | None:
    """The preview, or None if `data` is not a photo. A photo that cannot be read is refused."""
    from PIL import Image, ImageFile, UnidentifiedImageError

    from bondline import pictures

    # Importing WeasyPrint sets this for the whole process, and half a photo would pass for a whole one.
    ImageFile.LOAD_TRUNCATED_IMAGES = False
    too_large = _("The photo has more than %(count)d megapixels.") % {"count": MAX_PIXELS // 10**6}
    try:
        with pictures.open_photo(data) as photo:
            if photo.width * photo.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            if photo.width * photo.height <= _MOST_PIXELS_HERE.get(photo.format or "", 0):
                return pictures.reduced_jpeg(photo, longest_px)
        done = subprocess.run(
            [sys.executable, "-P", pictures.__file__, str(longest_px)],
            input=data,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=False,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        if done.returncode:
            raise ValueError if done.returncode == pictures.DAMAGED else MemoryError
        return done.stdout
    except Image.DecompressionBombError:
        raise InvalidInput(too_large, "file") from None
    except (MemoryError, subprocess.TimeoutExpired):
        raise InvalidInput(_("The photo is too large to open. Send it as a smaller JPEG."), "file") from None
    except (OSError, SyntaxError, ValueError) as error:
        if data[4:8] == b"ftyp" and data[8:12] in _HEIC_BRANDS:
            raise InvalidInput(
                _("This is a HEIC photo. Send it as JPEG: Settings, Camera, Formats, Most Compatible."),
                "file",
            ) from None
        if isinstance(error, UnidentifiedImageError):
            return None
        raise InvalidInput(_("The photo is damaged or was cut short. Send it again."), "file") from None
