import base64
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pikepdf
import pytest

from bondline.documents.glyphs import spelt_out
from bondline.documents.layout import Typesetter
from bondline.errors import InvalidInput
from tests.pdfs import pages_of
from tests.support import jpeg


def test_the_renderer_fetches_nothing_even_if_markup_gets_through(tmp_path):
    asked = []

    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "photo.jpg").write_bytes(jpeg(20, 20))
    (tmp_path / "style.css").write_text("p::after { content: 'from a file' }")
    with HTTPServer(("127.0.0.1", 0), Listener) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        markup = "".join(
            f'<link rel="stylesheet" href="{place}/style.css"><style>@import "{place}/style.css";</style>'
            f'<link rel="attachment" href="{place}/style.css">'
            f'<a rel="attachment" href="{place}/style.css"></a>'
            f'<img src="{place}/photo.jpg"><svg><image href="{place}/photo.jpg" width="9" height="9"/></svg>'
            for place in (tmp_path.as_uri(), f"http://127.0.0.1:{server.server_port}")
        )
        inline = f'<img src="data:image/jpeg;base64,{base64.b64encode(jpeg(30, 30)).decode()}">'
        laid = Typesetter(tmp_path).lay_out(f"<p>Text</p>{markup}{inline}")
        server.shutdown()
    assert asked == []
    assert pages_of(laid.path.read_bytes()) == ["Text"]
    with pikepdf.open(laid.path) as pdf:
        streams = [one for one in pdf.objects if isinstance(one, pikepdf.Stream)]
        assert [one.Width for one in streams if one.get("/Subtype") == "/Image"] == [30]
        assert not [one for one in streams if one.get("/Type") == "/EmbeddedFile"]


def test_no_character_is_printed_as_a_box(tmp_path):
    """No font has U+10FFFD, which is for private use, nor on a usual server the letters of Tangut."""
    typesetter = Typesetter(tmp_path)
    assert pages_of(typesetter.lay_out("<p>Done \U0010fffd</p>").path.read_bytes()) == ["Done [U+10FFFD]"]
    assert spelt_out("<p>Cup 🧪</p>", {"🧪"}) == "<p>Cup [test tube]</p>"
    with pytest.raises(InvalidInput, match=r"裂.*fonts-noto-cjk"):
        spelt_out("<p>裂 🧪</p>", {"裂", "🧪"})
    with pytest.raises(InvalidInput, match="No font on the server"):
        typesetter.lay_out("<p>\U00017000</p>")
