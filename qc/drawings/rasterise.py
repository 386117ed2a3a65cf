"""A program that makes pictures of one page of a PDF or an image: rasterise.py FOLDER JOB.

It reads FOLDER/file, writes the pictures beside it, and prints what it found as JSON. It runs in a process
of its own under a cap on memory, because a small file can ask the native decoders for any amount of memory
or time, and because PDFium is not safe between threads.
"""

from __future__ import annotations

import io
import json
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from PIL import ExifTags, Image, ImageChops, ImageOps, UnidentifiedImageError

from bondline.pictures import upright_and_reduced

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "BMP", "GIF", "AVIF", "HEIF")
_MOST_PX_PER_POINT = 300 / 72
# Line work is both smaller and sharper as PNG. A scan or a photo is many times this size.
_MOST_PNG_BYTES = 3 * 2**20
_THUMBNAIL_PX = 240
_THUMBNAIL_SECONDS = 4


class Refused(Exception):
    """Its arguments are the name of a cause, and the figures that the message gives."""


class Pdf:
    def __init__(self, path: Path) -> None:
        import pypdfium2

        try:
            self._document = pypdfium2.PdfDocument(path)
        except pypdfium2.PdfiumError as error:
            raise Refused("locked" if "password" in str(error).lower() else "damaged", {}) from None
        # Title blocks are often form fields, which are drawn only with this.
        self._document.init_forms()

    def count_pages(self, most: int) -> int:
        return len(self._document)

    def draw(self, index: int, longest_px: int) -> Image.Image:
        page = self._document[index]
        # PDFium rounds up, so a size that comes out exact could gain a pixel.
        scale = min((longest_px - 0.01) / max(page.get_size()), _MOST_PX_PER_POINT)
        picture: Image.Image = page.render(scale=scale).to_pil().convert("RGB")
        page.close()
        return picture


class Raster:
    def __init__(self, path: Path, max_pixels: int) -> None:
        with suppress(ImportError):
            import pillow_heif

            pillow_heif.register_heif_opener()
        Image.init()
        # The check in `draw` takes its place, and can say how large the image is.
        Image.MAX_IMAGE_PIXELS = None
        self._max_pixels = max_pixels
        try:
            # Not by its path: Pillow would then map a turned, uncompressed TIFF with its sides swapped.
            file = io.BytesIO(path.read_bytes())
            self._image = Image.open(file, formats=[name for name in _FORMATS if name in Image.OPEN])
        except UnidentifiedImageError:
            raise Refused("unknown", {}) from None

    def count_pages(self, most: int) -> int:
        """Only a TIFF's frames are pages: a camera's JPEG may carry a depth map as its second."""
        count = 1
        with suppress(EOFError):
            while self._image.format == "TIFF" and count <= most:
                self._image.seek(count)
                count += 1
        return count

    def draw(self, index: int, longest_px: int) -> Image.Image:
        image = self._image
        image.seek(index)
        if image.width * image.height > self._max_pixels:
            raise Refused("pixels", {"width": image.width, "height": image.height})
        across, down = map(float, image.info.get("dpi") or image.info.get("resolution") or (1, 1))
        if image.getexif().get(ExifTags.Base.Orientation, 1) in (5, 6, 7, 8):
            across, down = down, across
        picture = upright_and_reduced(image, longest_px)
        # A fax or a scanner may have more dots to the inch one way than the other.
        if not (across > 0 and down > 0 and 1.01 < max(across / down, down / across) <= 8):
            return picture
        width, height = picture.width / across, picture.height / down
        scale = min(max(across, down), longest_px / max(width, height))
        return picture.resize(
            (round(width * scale) or 1, round(height * scale) or 1), Image.Resampling.LANCZOS
        )


def _encoded(picture: Image.Image, form: str, **options: Any) -> bytes:
    out = io.BytesIO()
    picture.save(out, form, **options)
    return out.getvalue()


def _compact(picture: Image.Image) -> tuple[bytes, str]:
    grey = picture.getchannel("G")
    if all(ImageChops.difference(grey, picture.getchannel(other)).getbbox() is None for other in "RB"):
        picture = grey
    lossless = _encoded(picture, "PNG", compress_level=3)
    if len(lossless) <= _MOST_PNG_BYTES:
        return lossless, "image/png"
    lossy = _encoded(picture, "JPEG", quality=85)
    return (lossy, "image/jpeg") if len(lossy) < len(lossless) else (lossless, "image/png")


def _write_thumbnails(source: Pdf | Raster, pages: int, folder: Path) -> None:
    """As many as can be made quickly. The other pages are offered by their number alone."""
    until = time.monotonic() + _THUMBNAIL_SECONDS
    for index in range(pages):
        # One page that cannot be drawn must not keep another from being chosen.
        with suppress(Exception):
            source.draw(index, _THUMBNAIL_PX).save(folder / f"page-{index + 1}", "JPEG")
        if time.monotonic() > until:
            return


def rasterise(folder: Path, job: dict[str, Any]) -> dict[str, Any]:
    path = folder / "file"
    source = Pdf(path) if job["is_pdf"] else Raster(path, job["max_pixels"])
    pages = source.count_pages(job["max_pages"])
    if pages > job["max_pages"]:
        raise Refused("pages", {})
    if job["page"] is None and pages > 1:
        if job["thumbnails"]:
            _write_thumbnails(source, pages, folder)
        return {"pages": pages}
    page = job["page"] or 1
    if page > pages:
        raise Refused("no_page", {"pages": pages})
    picture = source.draw(page - 1, job["image_px"]).rotate(-job["turn_deg"], expand=True)
    if min(picture.size) < job["min_side_px"]:
        raise Refused("small", {"width": picture.width, "height": picture.height})
    # PDFium leaves out what it cannot decode, and says nothing.
    if job["is_pdf"] and ImageOps.invert(picture).getbbox() is None:
        raise Refused("blank", {"page": page})
    image, image_type = _compact(picture)
    (folder / "image").write_bytes(image)
    found = {"pages": pages, "size": picture.size, "image_type": image_type}
    picture.thumbnail((job["preview_px"], job["preview_px"]), Image.Resampling.LANCZOS)
    picture.save(folder / "preview", "JPEG", quality=82)
    return found


def main(folder: Path, job: dict[str, Any]) -> None:
    with suppress(ImportError, ValueError):  # Windows has no such cap, and macOS refuses it.
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (job["max_memory_bytes"],) * 2)
    warnings.simplefilter("ignore")
    try:
        found = rasterise(folder, job)
    except Refused as refusal:
        found = {"refused": refusal.args[0], "figures": refusal.args[1]}
    except MemoryError:
        found = {"refused": "memory", "figures": {}}
    sys.stdout.write(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]))
