"""What the OpenAPI document says of every route alike."""

from __future__ import annotations

from typing import Any

_SLASHES = "In a code, write / as ~s and ~ as ~t: the zone L2/B7 is L2~sB7."


def explain_codes(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    for operations in result["paths"].values():
        for parameter in (p for operation in operations.values() for p in operation.get("parameters", ())):
            schema = parameter.get("schema", {})
            if (
                parameter["in"] == "path"
                and schema.get("type") == "string"
                and not {"format", "enum"} & {*schema}
            ):
                parameter["description"] = f"{parameter.get('description', '')} {_SLASHES}".strip()
    return result
