"""What Bondline assumes of the servers before and behind it."""

import io
import json
import runpy
import ssl
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import requests
from django.core import signals
from django.test import RequestFactory
from kombu import Connection
from kombu.exceptions import OperationalError

from bondline.accounts.tokens import issue_token
from bondline.operations import tls
from bondline.trust import TrustingAdapter
from bondline.web.openapi import explain_codes
from bondline.wsgi import application
from tests.servers import Server, free_port
from tests.support import ROOT


@pytest.fixture
def authority(tmp_path):
    tls.issue_certificate(["localhost"])
    (tmp_path / "ca.pem").write_text(ssl.DER_cert_to_PEM_cert(tls.authority_certificate()))
    return str(tmp_path / "ca.pem")


@pytest.mark.service
def test_redis_over_tls_must_prove_its_name(authority, settings, monkeypatch, tmp_path):
    port, both = free_port(), settings.DATA_DIR / "tls_server.pem"
    command = ["redis-server", "--bind", "127.0.0.1", "--port", 0, "--tls-port", port, "--save", ""]
    command += ["--tls-cert-file", both, "--tls-key-file", both, "--tls-auth-clients", "no"]
    redis = Server(command, tmp_path / "redis.log", port, cwd=tmp_path)

    def connect(host, trusted):
        monkeypatch.setenv("REDIS_URL", f"rediss://{host}:{port}/0")
        monkeypatch.setenv("BONDLINE_CA_FILE", trusted)
        with Connection(runpy.run_path(ROOT / "bondline/settings.py")["REDIS_URL"]) as broker:
            return broker.ensure_connection(max_retries=0).connected

    try:
        assert connect("localhost", authority)
        for host, trusted in [("localhost", ""), ("127.0.0.1", authority)]:
            with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
                connect(host, trusted)
    finally:
        redis.kill()


def test_a_companys_authority_is_trusted_once_it_is_named(authority, settings):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(settings.DATA_DIR / "tls_server.pem")
    with HTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        request = requests.Request("GET", f"https://localhost:{server.server_port}/").prepare()
        try:
            with pytest.raises(requests.exceptions.SSLError):
                TrustingAdapter().send(request, timeout=30)
            settings.CA_FILE = authority
            assert TrustingAdapter().send(request, timeout=30).status_code == 501
        finally:
            server.shutdown()


@pytest.mark.parametrize(("terminated", "status"), [(True, "200"), (False, "411")])
def test_under_another_wsgi_server_a_chunked_body_is_never_taken_for_empty(
    team, terminated, status, monkeypatch
):
    monkeypatch.setattr(signals.request_started, "receivers", [])  # They would close the test's connection.
    environ = RequestFactory().generic("PATCH", "/api/v1/me/").environ | {
        "CONTENT_TYPE": "application/json",
        "HTTP_AUTHORIZATION": f"Token {issue_token(user=team.designer, name='Test')[1]}",
        "HTTP_TRANSFER_ENCODING": "chunked",
        "wsgi.input": io.BytesIO(b'{"qualification": "PE"}'),
        "wsgi.input_terminated": terminated,
    }
    heard = []
    body = json.loads(b"".join(application(environ, lambda line, headers: heard.append(line[:3]))))
    assert (heard, body.get("qualification")) == ([status], "PE" if terminated else None)


def test_the_openapi_document_says_how_to_write_a_slash():
    zone = {"in": "path", "name": "zone", "schema": {"type": "string"}}
    explain_codes({"paths": {"/zones/{zone}/": {"get": {"parameters": [zone]}}}})
    assert "L2~sB7" in zone["description"]
