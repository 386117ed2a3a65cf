"""A conforming beam and column, and the means to tell a site story about them."""

import copy
import json
from datetime import datetime, timedelta
from pathlib import Path

HALL = Path(__file__).with_name("hall.json")
OK, NOT_OK = ("conforming",), ("nonconforming", "incomplete")
PULLS, BONDS = ("B1-po1", "B1-po2", "B1-po3"), ("B1-bond1", "B1-bond2", "B1-bond3")
CHECKS = ("B1-layup", "B1-even", "B1-line")
STORIES = {}


def story(zone, expected):
    def register(function):
        STORIES[function.__name__] = (function, zone, expected)
        return function

    return register


def at(day, clock, month=10, year=2022):
    return f"{year}-{month:02}-{day:02}T{clock}:00+01:00"


def later(moment, **delta):
    return (datetime.fromisoformat(moment) + timedelta(**delta)).isoformat()


class Job(dict):
    def __init__(self):
        super().__init__(json.loads(HALL.read_text(encoding="utf-8")))
        self.files = {}

    def one(self, name):
        return next(
            x for v in self.values() if isinstance(v, list) for x in v if name in (x.get("id"), x.get("code"))
        )

    def set(self, name, **fields):
        """None removes a field."""
        item = self.one(name)
        for key, value in fields.items():
            outer = "values" not in item or key in ("taken_at", "zone", "instrument", "supersedes", "reason")
            target = item if outer else item["values"]
            target.pop(key, None) if value is None else target.update({key: value})
        return item

    def drop(self, *names):
        self["records"] = [r for r in self["records"] if r["id"] not in names]

    def copy_of(self, name, new, shift=None, **fields):
        item = self.one(name)
        rows = next(v for v in self.values() if isinstance(v, list) and any(x is item for x in v))
        rows.append(copy.deepcopy(item) | {"id" if "id" in item else "code": new})
        if shift:
            self.shift(new, **shift)
        return self.set(new, **fields)

    def shift(self, *names, **delta):
        for item in map(self.one, names):
            item["taken_at"] = later(item["taken_at"], **delta)
            for key in ("spread_until", "closed_at"):
                if key in item["values"]:
                    item["values"][key] = later(item["values"][key], **delta)

    def session(self, zone, tag, shift, **fields):
        """Another bonding session in the zone, with its own reading, mix and cure reading."""
        mix = {"B1": "mix1", "C1": "mix2"}[zone]
        self.copy_of(f"{zone}-climate", f"{tag}-climate", shift)
        self.copy_of(mix, f"{tag}-mix", shift)
        self.copy_of(f"{zone}-cure", f"{tag}-cure", shift)
        return self.copy_of(f"{zone}-apply", f"{tag}-apply", shift, mix=f"{tag}-mix", **fields)

    def twin(self, code, days, without=()):
        """Another beam like B1, worked `days` later."""
        self.copy_of("B1", code)
        self.copy_of("mix1", f"{code}-mix", {"days": days})
        for r in [r for r in self["records"] if r.get("zone") == "B1" and r["kind"] not in without]:
            self.copy_of(r["id"], r["id"].replace("B1", code), {"days": days}, zone=code)
        self.set(f"{code}-apply", mix=f"{code}-mix")

    def primer(self, shift, zone="B1", coat="primer"):
        self.copy_of("PASTE", "PRIME", cure_hours=24)
        self.copy_of("A-2208", "P-1", product="PRIME")
        self.set(zone, **{coat: "PRIME"})
        self.session(zone, "pr", shift, coat=coat, frp_batch=None, frp_prepared=None)
        self.set("pr-mix", batch="P-1", resin_g=3000, hardener_g=1000)

    def log(self, name, start, minutes, rows):
        lines = ["Time,Temperature (°C),Humidity (%RH)"]
        for i, (air, rh) in enumerate(rows):
            lines.append(f"{later(start, minutes=minutes * i)[:19].replace('T', ' ')},{air},{rh}")
        self.files[f"{name}.csv"] = "\n".join(lines) + "\n"
        self["logs"].append({"file": f"{name}.csv", "instrument": "LOG-1", "zones": ["B1"]})


def weak_substrate(j, mpa, names=PULLS):
    for name in names:
        j.set(name, strength_mpa=mpa, load_kn=None)
