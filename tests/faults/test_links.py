"""Tablets that leave the Wi-Fi in mid-transfer, slow links, and bodies of no stated length."""

import contextlib
import http.client
import json
import random
import socket
import time

import pytest

from tests.faults.site import CODE, Site, pull_offs
from tests.qc import stored
from tests.servers import Installation, wait_for

pytestmark = pytest.mark.service

IDLE_S = 3
API = f"/api/v1/projects/{CODE}/"
FILE = random.Random(1).randbytes(1_500_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with contextlib.closing(Installation(tmp_path_factory.mktemp("links"))) as installation:
        installation.env["BONDLINE_IDLE_S"] = str(IDLE_S)
        site = Site(installation).serve()
        (site.record,) = pull_offs(1)
        site.post("records/", site.record)
        site.download = f"attachments/{site.attach(site.record, FILE).json()['id']}/file/"
        yield site


def begin(site, method, path, *headers):
    peer = socket.socket()
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 16_384)
    peer.settimeout(60)
    peer.connect(("127.0.0.1", site.server.port))
    token = f"Authorization: {site.session.headers['Authorization']}"
    peer.sendall(
        "\r\n".join([f"{method} {API}{path} HTTP/1.1", "Host: localhost", token, *headers, "", ""]).encode()
    )
    return peer


def reply_to(peer):
    reply = http.client.HTTPResponse(peer)
    reply.begin()
    return reply


def drained(peer):
    size = 0
    with peer, contextlib.suppress(ConnectionError):
        while piece := peer.recv(2**16):
            size += len(piece)
    return size


def test_two_hundred_stalled_transfers_hold_nobody_up_and_are_dropped(site):
    downloads = [begin(site, "GET", site.download) for _ in range(100)]
    assert all(peer.recv(12, socket.MSG_PEEK) == b"HTTP/1.1 200" for peer in downloads)
    uploads = [begin(site, "POST", path, "Content-Length: 900") for path in ["records/", "attachments/"] * 50]
    for peer in uploads:
        peer.sendall(b'{"id": ')
    silent = socket.create_connection(("127.0.0.1", site.server.port), timeout=60)
    assert site.post("records/", site.record).status_code == 200
    assert site.get("records/").status_code == 200
    # Both were answered while the uploads were still being waited for, not once they had been dropped.
    uploads[0].setblocking(False)
    with pytest.raises(BlockingIOError):
        uploads[0].recv(1)
    uploads[0].settimeout(60)
    assert [drained(peer) for peer in (*uploads, silent)] == [0] * 101
    time.sleep(IDLE_S / 2)
    assert all(drained(peer) < len(FILE) for peer in downloads)
    assert "Traceback" not in site.server.output


def test_a_slow_but_living_link_gets_through_both_ways(site):
    part = '--b\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\n'
    body = (
        f"{part.format('subject', '')}record:{site.record['id']}\r\n{part.format('file', '; filename=a.bin')}"
    )
    body = body.encode() + FILE[1:] + b"\r\n--b--\r\n"
    headers = ("Content-Type: multipart/form-data; boundary=b", f"Content-Length: {len(body)}")
    with begin(site, "POST", "attachments/", *headers) as up, begin(site, "GET", site.download) as down:
        download, received = reply_to(down), b""
        for start in range(0, len(body), 150_000):
            time.sleep(IDLE_S / 6)
            up.sendall(body[start : start + 150_000])
            received += download.read(150_000)
        assert json.load(reply_to(up))["size"] == len(FILE) - 1
    assert received == FILE


def test_a_chunked_body_is_read_within_the_same_limits(site):
    def chunked(path, *pieces):
        return site.post(path, data=iter(pieces), headers={"Content-Type": "application/json"})

    refused = chunked("reports/", b'{"kind": ', b'"no such kind"}')
    assert (refused.status_code, list(refused.json()["errors"]), site.rows("reports/")) == (400, ["kind"], [])
    assert "limit of 16 MB" in chunked("records/", *[b" " * 2**20] * 17).json()["detail"]
    with begin(site, "POST", "attachments/", f"Content-Length: {2**30}") as peer:
        assert reply_to(peer).status == 413


def test_a_request_that_is_cut_short_stores_nothing(site):
    record = json.dumps(pull_offs(2)[1]).encode()
    with begin(
        site, "POST", "records/", "Content-Type: application/json", "Transfer-Encoding: chunked"
    ) as peer:
        peer.sendall(b"%x\r\n%s\r\n" % (len(record), record))
        peer.shutdown(socket.SHUT_WR)
        wait_for(lambda: not peer.recv(100), "the server to hang up")
    site.assert_holds_exactly([site.record])


def test_a_code_with_a_slash_is_reached_in_either_spelling(site):
    made = site.post("zones/", stored.zone("L2/B7"))
    assert made.ok, made.text
    assert [site.get(f"zones/{code}/").json()["code"] for code in ("L2~sB7", "L2%2FB7")] == ["L2/B7"] * 2
