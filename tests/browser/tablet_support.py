"""Driving the tablet app, and a site network that can be made to fail."""

import http.client
import io
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

from django.urls import reverse
from PIL import Image
from playwright.sync_api import expect

PORTAL = b"<html><body>Accept the terms to use this Wi-Fi.</body></html>"
# A test taps faster than a hand can, which the app would take for a glove's bounce.
AT_A_HANDS_PACE = """addEventListener("pointerdown", (event) => {
    const later = { value: event.timeStamp + 1000, configurable: true };
    if (event.isTrusted) Object.defineProperty(event, "timeStamp", later);
}, true)"""


def open_tablet(page, project, address=""):
    """Open the app, and wait until it could do without the server."""
    page.add_init_script(AT_A_HANDS_PACE)
    page.goto(reverse("qc:tablet", args=[project.code]) + address)
    expect(page.locator("body[data-offline=ready][data-connection=online]")).to_be_attached()


def wait_until_sent(page):
    expect(page.locator("#outbox")).to_contain_text("All sent")
    expect(page.locator("body[data-connection=online]")).to_be_attached()


def send_now(page):
    """Press the button, and wait for the exchange that it starts to end."""
    page.click("#outbox")
    page.click("#send")
    expect(page.locator("body:not([data-connection=busy])")).to_be_attached()


def go_to(page, address):
    """Open a screen by its address, as a link within the app would."""
    page.evaluate("async (to) => (await import('/static/qc/tablet/api.js')).go(to)", address)


def tap(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def enter(page, **fields):
    """Text is typed; True, False and a choice's value in a list are tapped."""
    for name, value in fields.items():
        if isinstance(value, str):
            page.fill(f"[name='{name}']", value)
        else:
            page.check(
                f"[name='{name}'][value='{value[0] if isinstance(value, list) else str(value).lower()}']"
            )


def save(page):
    """Answers the query, if the values raise one, and gives its text."""
    form = page.wait_for_selector("form")
    page.click(".save > button")
    page.wait_for_function("(form) => !form.isConnected || form.querySelector('.query')", arg=form)
    query = "".join(page.locator(".query .lines").all_text_contents())
    if query:
        page.click("#confirm")
        form.wait_for_element_state("hidden")
    return query


def draft_is_kept(page, text):
    """Wait until the browser's own storage has a draft that holds this text."""
    page.evaluate(
        """async (text) => {
            const { openDB } = await import("/static/qc/tablet/vendor/idb/index.js");
            const db = await openDB("bondline-tablet");
            const deadline = performance.now() + 30000;
            while (!JSON.stringify(await db.getAll("drafts")).includes(text)) {
                if (performance.now() > deadline) throw new Error(`No draft holds ${text}.`);
            }
            db.close();
        }""",
        text,
    )


def photo(colour="grey", size=(400, 300), orientation=1):
    """As a camera hands it over, with a red square in its first corner. All have one name."""
    image, exif, out = Image.new("RGB", size, colour), Image.Exif(), io.BytesIO()
    image.paste("red", (0, 0, size[0] // 4, size[0] // 4))
    exif[0x0112] = orientation
    image.save(out, "JPEG", exif=exif)
    return {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": out.getvalue()}


class _Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        network = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        is_write = self.command == "POST" and self.path.startswith("/api/")
        fault = network.always or network.on_path.get(self.path)
        if is_write and not fault:
            fault = network.next_writes.pop(0) if network.next_writes else None
            network.writes.append(self.path.split("/")[-2])
        if fault == "down":
            return
        if isinstance(fault, tuple):
            self.answer(*fault)
            return
        for _ in range(2 if fault == "twice" else 1):
            upstream = http.client.HTTPConnection(network.upstream, timeout=60)
            upstream.request(self.command, self.path, body, dict(self.headers))
            reply = upstream.getresponse()
            content = reply.read()
            upstream.close()
        if fault != "lose the reply":
            self.answer(reply.status, reply.getheaders(), content)

    do_POST = do_GET

    def log_message(self, *words):
        pass

    def answer(self, status, headers, content):
        with suppress(ConnectionError):
            self.send_response_only(status)
            for name, value in headers:
                if name.lower() != "connection":
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)


class _Network(ThreadingHTTPServer):
    request_queue_size = 64


WIFI_PORTAL = (200, [("Content-Type", "text/html")], PORTAL)


@contextmanager
def site_network(server_url):
    """A relay in front of the test server, at `.url`.

    A fault is "down", "lose the reply", "twice" or a (status, headers, body) to answer with. `.always`
    strikes every request and `.on_path` those of one path; `.next_writes` holds one fault, or None, for each
    coming POST to the API. `.writes` lists those POSTs by route.
    """
    network = _Network(("127.0.0.1", 0), _Relay)
    network.upstream, network.url = urlsplit(server_url).netloc, f"http://localhost:{network.server_port}"
    network.always, network.on_path, network.next_writes, network.writes = None, {}, [], []
    threading.Thread(target=network.serve_forever, kwargs={"poll_interval": 0.05}, daemon=True).start()
    try:
        yield network
    finally:
        network.shutdown()
        network.server_close()
