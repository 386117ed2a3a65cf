"""For a WSGI server other than that of `bondline serve`."""

from __future__ import annotations

import os
import tempfile
from typing import Any

import django
from django.core.handlers.wsgi import WSGIHandler
from django.http import JsonResponse

from bondline.operations.gateway import MAX_REQUEST_BYTES


class _Handler(WSGIHandler):
    """Django takes a body without a stated length for an empty one."""

    def __call__(self, environ: Any, start_response: Any) -> Any:
        if environ.get("CONTENT_LENGTH") or not environ.get("HTTP_TRANSFER_ENCODING"):
            return super().__call__(environ, start_response)
        if not environ.get("wsgi.input_terminated"):
            return _refuse(411, "This server needs the request's Content-Length.", start_response)
        with tempfile.SpooledTemporaryFile(2**20) as body:
            while piece := environ["wsgi.input"].read(2**16):
                if body.write(piece) and body.tell() > MAX_REQUEST_BYTES:
                    limit_mb = MAX_REQUEST_BYTES // 2**20
                    return _refuse(
                        413, f"The request is larger than the limit of {limit_mb} MB.", start_response
                    )
            environ |= {"wsgi.input": body, "CONTENT_LENGTH": str(body.tell())}
            body.seek(0)
            return super().__call__(environ, start_response)


def _refuse(status: int, detail: str, start_response: Any) -> JsonResponse:
    response = JsonResponse({"detail": detail}, status=status)
    start_response(f"{status} {response.reason_phrase}", list(response.items()))
    return response


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "bondline.settings")
django.setup(set_prefix=False)
application = _Handler()
