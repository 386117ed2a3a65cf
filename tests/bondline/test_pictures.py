import io
import subprocess
import sys

import pytest
from PIL import Image

from bondline import pictures
from bondline.errors import InvalidInput
from bondline.projects.photos import preview_of
from qc.drawings.rasterise import Raster


def encoded(image, form, **options):
    image.save(out := io.BytesIO(), form, **options)
    return out.getvalue()


@pytest.mark.parametrize("size", [(64, 48), (3200, 2400)])
def test_a_sixteen_bit_photo_keeps_its_greys(size):
    preview = Image.open(io.BytesIO(preview_of(encoded(Image.new("I;16", size, 0x4000), "PNG"))))
    assert preview.getpixel((5, 5)) == pytest.approx((64, 64, 64), abs=2)


def test_a_large_photo_is_not_decoded_in_the_web_process(monkeypatch):
    data = encoded(Image.new("1", (4000, 3000)), "PNG")
    monkeypatch.setattr(pictures, "reduced_jpeg", None)
    assert Image.open(io.BytesIO(preview_of(data))).size == (1600, 1200)
    with pytest.raises(InvalidInput, match="cut short"):
        preview_of(data[: len(data) // 2])


def test_the_decoder_ends_at_its_cap_on_memory():
    capped = "from bondline import pictures; pictures.MAX_MEMORY_BYTES = 100 * 2**20; pictures._main(1600)"
    data = encoded(Image.new("1", (12_000, 9_000)), "PNG")
    assert (
        b"MemoryError"
        in subprocess.run([sys.executable, "-c", capped], input=data, capture_output=True).stderr
    )


@pytest.mark.parametrize(
    ("form", "size", "dpi", "orientation", "ratio"),
    [
        ("TIFF", (1200, 400), (200, 100), 1, 3 / 2),
        ("PNG", (600, 800), (100, 200), 1, 3 / 2),
        ("TIFF", (1200, 400), (200, 100), 6, 2 / 3),
        ("JPEG", (1200, 400), (200, 100), 6, 2 / 3),
        ("TIFF", (1200, 400), (300, 300), 1, 3),
    ],
)
def test_a_scan_is_drawn_in_the_papers_proportions(
    form, size, dpi, orientation, ratio, tmp_path, monkeypatch
):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.new("L", size).save(tmp_path / "scan", form, dpi=dpi, exif=exif)
    drawn = Raster(tmp_path / "scan", 10**8).draw(0, 2000)
    assert drawn.width / drawn.height == pytest.approx(ratio, rel=0.01)
