"""The job file's JSON Schema. `python -m qc.jobs.schema` prints docs/job-file.schema.json."""

from __future__ import annotations

import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from design.inputs import Design, ExternalDesign
from qc.jobs.job import FORMAT, LogEntry
from qc.kinds import KINDS, Envelope
from qc.kinds.registers import Adhesive, Batch, Frp, Instrument, ProjectSettings, Worker, Zone


def job_schema() -> dict[str, Any]:
    lists: dict[str, type[BaseModel]] = {
        "batches": Batch,
        "instruments": Instrument,
        "workers": Worker,
        "designs": Design,
        "zones": Zone,
        "logs": LogEntry,
    }
    models: list[type[BaseModel]] = [
        ProjectSettings,
        Adhesive,
        Frp,
        Envelope,
        ExternalDesign,
        *lists.values(),
    ]
    models += [kind.schema for kind in KINDS.values()]
    refs, definitions = models_json_schema([(model, "validation") for model in models])

    def ref(model: type[BaseModel]) -> dict[str, Any]:
        return refs[model, "validation"]

    by_kind = [
        {
            "if": {"properties": {"kind": {"const": kind.name}}},
            "then": {
                "properties": {"values": ref(kind.schema)},
                **({"oneOf": [{"required": ["zone"]}, {"required": ["zones"]}]} if kind.has_zone else {}),
            },
        }
        for kind in KINDS.values()
    ]
    items = {
        "products": {"required": ["kind"], "oneOf": [ref(Adhesive), ref(Frp)]},
        **{name: ref(model) for name, model in lists.items()},
        "designs": {"anyOf": [ref(Design), ref(ExternalDesign)]},
        "records": {"allOf": [ref(Envelope), {"properties": {"kind": {"enum": list(KINDS)}}}, *by_kind]},
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Bondline job file",
        "type": "object",
        "required": ["format", "project"],
        "additionalProperties": False,
        "properties": {
            "$schema": {"type": "string"},
            "format": {"const": FORMAT},
            "project": ref(ProjectSettings),
            **{name: {"type": "array", "items": item} for name, item in items.items()},
        },
        **definitions,
    }


def schema_text() -> str:
    return json.dumps(job_schema(), indent=1, ensure_ascii=False)


if __name__ == "__main__":
    print(schema_text())
