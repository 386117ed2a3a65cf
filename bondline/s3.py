"""A bucket that says soon when it is away, so that requests do not pile up behind it."""

from __future__ import annotations

from typing import Any

from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from storages.backends.s3 import S3Storage


class Bucket(S3Storage):  # type: ignore[misc]
    def get_default_settings(self) -> dict[str, Any]:
        patience = Config(
            connect_timeout=2, read_timeout=4, retries={"mode": "standard", "total_max_attempts": 2}
        )
        return dict(super().get_default_settings()) | {
            "client_config": patience,
            "transfer_config": TransferConfig(num_download_attempts=2),
            "max_memory_size": 2**19,
        }
