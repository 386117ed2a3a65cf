"""An RFC 3161 authority on loopback, made of pyHanko's test authority."""

import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from asn1crypto import keys, tsp
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.sign.timestamps.dummy_client import DummyTimeStamper

NAME = "Test timestamp authority"


class Authority(HTTPServer):
    """Set `fault` to a status and a body, and it answers with those."""

    fault = None

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
        name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, NAME)])
        period = now - timedelta(days=1), now + timedelta(days=3650)
        stamping = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
        builder = x509.CertificateBuilder(name, name, key.public_key(), 1, *period)
        self.certificate = builder.add_extension(stamping, critical=True).sign(key, hashes.SHA256())
        private = key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        self.stamper = DummyTimeStamper(
            Certificate.load(self.certificate.public_bytes(Encoding.DER)), keys.PrivateKeyInfo.load(private)
        )


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        query = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
        status, body = self.server.fault or (200, self.server.stamper.request_tsa_response(query).dump())
        self.send_response(status)
        self.send_header("Content-Type", "application/timestamp-reply")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def authority(settings):
    with Authority() as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        settings.TIMESTAMP_URL = f"http://127.0.0.1:{server.server_port}/"
        yield server
        server.shutdown()
