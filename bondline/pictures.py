"""Reducing a picture. As a program, it does so for the photo on standard input, under a cap on memory."""

from __future__ import annotations

import io
import math
import sys
import warnings
from contextlib import suppress

from PIL import ExifTags, Image, ImageOps

MAX_MEMORY_BYTES = 1500 * 2**20
#: The program's exit status for a photo that cannot be decoded.
DAMAGED = 3
_PHOTO_FORMATS = ("JPEG", "PNG", "WEBP", "HEIF", "AVIF")
_BAND_PX = 256


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        # Converting sixteen bits directly would clip all but the darkest lines to white.
        image = image.convert("I").point(lambda level: level * (1 / 257)).convert("L")
    if not image.has_transparency_data:
        return image.convert("RGB")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")


def upright_and_reduced(image: Image.Image, longest_px: int) -> Image.Image:
    """In RGB. It goes a band at a time, so that a large scan is never in memory twice."""
    width, height = (max(1, side * longest_px // max(image.size)) for side in image.size)
    image.draft(None, (width, height))
    image.load()
    factor = max(1, max(image.size) // longest_px)
    small = Image.new("RGB", (math.ceil(image.width / factor), math.ceil(image.height / factor)))
    for top in range(0, image.height, _BAND_PX * factor):
        band = image.crop((0, top, image.width, min(top + _BAND_PX * factor, image.height)))
        small.paste(_on_white(band).reduce(factor), (0, top // factor))
    small.thumbnail((longest_px, longest_px), Image.Resampling.LANCZOS)
    small.getexif()[ExifTags.Base.Orientation] = image.getexif().get(ExifTags.Base.Orientation, 1)
    ImageOps.exif_transpose(small, in_place=True)
    small.info.clear()
    return small


def open_photo(data: bytes) -> Image.Image:
    """Only its header is read."""
    with suppress(ImportError):
        import pillow_heif

        pillow_heif.register_heif_opener()
    Image.init()
    with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
        return Image.open(io.BytesIO(data), formats=[name for name in _PHOTO_FORMATS if name in Image.OPEN])


def reduced_jpeg(photo: Image.Image, longest_px: int) -> bytes:
    out = io.BytesIO()
    upright_and_reduced(photo, longest_px).save(out, "JPEG", quality=80)
    return out.getvalue()


def _main(longest_px: int) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such cap, and macOS refuses it.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
    try:
        sys.stdout.buffer.write(reduced_jpeg(open_photo(sys.stdin.buffer.read()), longest_px))
    except (OSError, SyntaxError, ValueError):
        sys.exit(DAMAGED)


if __name__ == "__main__":
    _main(int(sys.argv[1]))
