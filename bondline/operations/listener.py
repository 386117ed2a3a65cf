"""The HTTP server of one web process, which drops the peers that have gone quiet."""

from __future__ import annotations

import asyncio
import socket
import ssl
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from django.conf import settings
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from bondline.operations.gateway import Gateway

_MAX_HEADER_BYTES = 512 * 2**10
_UNSENT_BYTES = 64 * 2**10
_GRACE_S = 8


class _Watched(HttpToolsProtocol):
    """The clock runs while it is the peer's turn. Any progress resets it, except within the headers."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        if hasattr(socket, "TCP_NOTSENT_LOWAT"):
            # Else the system takes megabytes at once, and a slow reader looks dead until it has read them.
            with suppress(OSError):
                peer = transport.get_extra_info("socket")
                peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _UNSENT_BYTES)
        self._header_bytes = self._unsent = 0
        self._moved_at = self.loop.time()
        self._next_look = self.loop.call_later(settings.IDLE_S / 8, self._look)

    def connection_lost(self, exc: Exception | None) -> None:
        self._next_look.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        if self.cycle is not None and not self.cycle.response_complete:
            self._header_bytes, self._moved_at = 0, self.loop.time()
        elif self.cycle is None or not self.cycle.more_body:
            self._header_bytes += len(data)
            if self._header_bytes > _MAX_HEADER_BYTES:
                self.transport.abort()

    def on_response_complete(self) -> None:
        self._moved_at = self.loop.time()
        super().on_response_complete()  # type: ignore[no-untyped-call,unused-ignore]

    def resume_writing(self) -> None:
        self._moved_at = self.loop.time()
        super().resume_writing()

    def _look(self) -> None:
        unsent, cycle = self.transport.get_write_buffer_size(), self.cycle
        working = cycle is not None and not cycle.more_body and not cycle.response_complete
        if unsent != self._unsent or (working and not unsent and not self.flow.write_paused):
            self._unsent, self._moved_at = unsent, self.loop.time()
        if self.loop.time() - self._moved_at > settings.IDLE_S:
            self.transport.abort()
        else:
            self._next_look = self.loop.call_later(settings.IDLE_S / 8, self._look)


async def _follow_certificate(context: ssl.SSLContext, chain: Path, key: Path) -> None:
    """A renewed certificate is taken up without a restart."""
    loaded_ns = chain.stat().st_mtime_ns
    while True:
        await asyncio.sleep(10)
        with suppress(OSError):
            if (written_ns := chain.stat().st_mtime_ns) != loaded_ns:
                ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(chain, key, password="")
                context.load_cert_chain(chain, key, password="")
                loaded_ns = written_ns


def _allow_many_files() -> None:
    with suppress(ImportError, ValueError, OSError):
        import resource

        usual, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_000 if most == resource.RLIM_INFINITY else min(most, 10_000)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(usual, wanted), most))


def listen(
    application: Callable[..., Iterable[bytes]],
    listener: socket.socket,
    certificate: tuple[Path, Path] | None,
) -> None:
    """Until SIGINT or SIGTERM."""
    _allow_many_files()
    tls: dict[str, Any] = dict(
        zip(("ssl_certfile", "ssl_keyfile"), map(str, certificate or ()), strict=False)
    )
    config = uvicorn.Config(
        Gateway(application),
        http=_Watched,
        interface="asgi3",
        lifespan="off",
        ws="none",
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        # `_Watched` closes idle connections, and unlike this timer it spares a reply that is being read.
        timeout_keep_alive=86_400,
        timeout_graceful_shutdown=_GRACE_S,
        **tls,
    )
    config.load()

    async def run() -> None:
        following = []
        if config.ssl and certificate:
            config.ssl.minimum_version = ssl.TLSVersion.TLSv1_2
            config.ssl.set_ciphers("ECDHE+AESGCM:ECDHE+CHACHA20")
            following.append(asyncio.create_task(_follow_certificate(config.ssl, *certificate)))
        await uvicorn.Server(config).serve([listener])

    if sys.platform == "win32":
        asyncio.run(run())
    else:
        import uvloop

        uvloop.run(run())
