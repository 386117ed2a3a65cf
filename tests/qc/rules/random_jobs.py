"""Good jobs made at random, and known faults to give them. Zone Z is the one that is judged."""

import copy
import math
import random

from tests.qc.rules.bench import Bench, at


class RandomJob(Bench):
    """One to three zones of a lot, bonded in layers and bays over some weeks, with nothing wrong."""

    def __init__(self, seed, numbered=None):
        super().__init__()
        self.random = pick = random.Random(seed)
        self.records = {}
        self.numbered = pick.random() < 0.5 if numbered is None else numbered
        self.project["guideline"] = pick.choice(["fib14", "aci440"])
        self.adhesive["cure_hours"] = pick.choice([20, 24, 30])
        self.layers, self.bays = pick.randint(1, 2), pick.randint(1, 3)
        by = {"engineer": "Engineer of record", "reference": "C-1", "purpose": "flexure"}
        drawn = {
            "product": "CFRP",
            "layers": self.layers,
            "strips": self.bays,
            "width_mm": 80,
            "spacing_mm": 400,
        }
        self.design = {"code": "D", "external": by, "frp": drawn}
        area_m2 = pick.choice([0.5, 4, 30, 70])
        self.zone.update(
            system=pick.choice(["prefab", "wet_layup"]), layers=self.layers, area_m2=area_m2, lot="L"
        )
        self.zones += [self.zone | {"code": code} for code in "XY"[: pick.randint(0, 2)]]
        self.codes = [zone["code"] for zone in self.zones]
        self.needed = max(3, math.ceil(area_m2 * len(self.codes) / 50))
        self._test_the_concrete()
        self._bond()
        self._check()

    def _in_every_zone(self, name, kind, taken_at, **values):
        """One record for all the zones, or one in each. Zone Z's is called `name`."""
        if self.random.random() < 0.5:
            if kind == "void_survey":
                values["scanned_area_m2"] *= len(self.codes)
            record = self.add(name, kind, taken_at, **values)
            record["zones"] = self.random.sample(self.codes, len(self.codes))
            del record["zone"]
        else:
            for code in self.codes:
                self.add(name if code == "Z" else f"{name}-{code}", kind, taken_at, code, **values)

    def _dolly(self, name, kind, taken_at, zone, **values):
        strength_mpa = self.random.choice([2.5, 2.8, 3.1])
        self.add(name, kind, taken_at, zone, strength_mpa=strength_mpa, **values)["location"] = name

    def _test_the_concrete(self):
        pick = self.random
        self._in_every_zone("survey", "substrate_survey", at(days=-pick.randint(1, 300)))
        stage = pick.choice([None, "after_repair"])
        if stage:
            self.add("weak", "substrate_pull_off", at(days=-9), strength_mpa=0.9, stage="before_repair")
        for number in range(self.needed):
            zone = pick.choice(self.codes) if number else "Z"
            self._dolly(f"pull{number}", "substrate_pull_off", at(days=-2), zone, stage=stage)

    def _bond(self):
        pick, self.day, self.sessions = self.random, 0, []
        for layer in range(1, self.layers + 1):
            for bay in range(1, self.bays + 1):
                self.day += pick.randint(2, 10) if self.sessions else 0
                tag = f"{layer}.{bay}"
                self.sessions.append((tag, self.day))
                for turn, code in enumerate(self.codes):
                    strips = [bay] if self.numbered else None
                    self.session(f"{code}{tag}", self.day, 45 * turn, code, layer=layer, strips=strips)
                if pick.random() < 0.3:
                    self.add(f"damp{tag}", "surface_preparation", at(-200, self.day), moisture_pct=7)
                if pick.random() < 0.3:
                    self.add(f"humid{tag}", "climate", at(-40, self.day), rh_pct=90)
                if pick.random() < 0.5 and (layer, bay) != (self.layers, self.bays):
                    self.add(f"progress{tag}", "layup", at(60, self.day), layers=layer, strips=bay)
                if layer == self.layers:
                    share_m2 = self.zone["area_m2"] / self.bays
                    self._in_every_zone(
                        f"tap{bay}", "void_survey", at(-300, self.day + 2), scanned_area_m2=share_m2
                    )

    def _check(self):
        pick = self.random
        found = {
            "layers": self.layers,
            "strips": self.bays,
            "width_mm": pick.uniform(78.5, 81),
            "spacing_mm": 405,
        }
        self._in_every_zone("layup", "layup", at(200, self.day), **found)
        self._in_every_zone("even", "unevenness", at(days=self.day + 2))
        self._in_every_zone("line", "bond_line", at(days=self.day + 2))
        for number in range(max(self.needed, len(self.sessions))):
            (tag, day), zone = self.sessions[number % len(self.sessions)], pick.choice(self.codes)
            self._dolly(
                f"bond{number}", "bond_test", at(days=day + 4), zone, application=f"{zone}{tag}-apply"
            )
        if pick.random() < 0.3:
            self.correct("survey", "survey-fixed", open_crack_mm=0.1)

    def some_session(self):
        """The name of one of zone Z's sessions, and its day."""
        tag, day = self.random.choice(self.sessions)
        return f"Z{tag}", day

    def copy_one(self):
        record = self.random.choice(sorted(self.records))
        self.records[f"copy-of-{record}"] = copy.deepcopy(self.records[record]) | {"id": f"copy-of-{record}"}

    def worsen_one(self):
        values = [record["values"] for record in self.records.values()]
        found = [(one, name) for one in values for name in _WORSE if one.get(name) is not None]
        one, name = self.random.choice(found)
        one[name] = _WORSE[name](one[name])


_WORSE = {
    "strength_mpa": lambda value: value * 0.6,
    "moisture_pct": lambda value: value + 1.5,
    "open_crack_mm": lambda value: value + 0.15,
    "rh_pct": lambda value: min(100, value + 20),
    "depth_mm": lambda value: value + 1.5,
    "fibre_deviation_deg": lambda value: value + 4,
    "width_mm": lambda value: value - 2,
    "spacing_mm": lambda value: value + 10,
    "dust_free": lambda value: False,
    "homogeneous": lambda value: False,
}


def _one_pull_off_twice(job):
    job.records["pull1"] = job.records["pull0"] | {"id": "pull1"}


def _damp_spot(job):
    job.add("spot", "surface_preparation", at(-125, job.some_session()[1]), moisture_pct=9)


def _cold_spot(job):
    job.add("spot", "climate", at(-12, job.some_session()[1]), surface_temp_c=10)


def _frozen_surface(job):
    job.set(f"{job.some_session()[0]}-night", surface_temp_c=-1)


def _unwatched_cure(job):
    tag, day = job.sessions[-1]
    job.move(f"Z{tag}-night", at(45, day))


def _stale_preparation(job):
    job.shift("Z1.1-prep", days=-5)
    job.records.pop("damp1.1", None)


def _early_failure(job):
    job.add("early", "bond_test", at(-200, job.day + 2), strength_mpa=0.3, failure="adhesive")


def _untapped_bay(job):
    job.set(f"tap{job.bays}", scanned_area_m2=0.01)


def _retimed_reading(job):
    name, day = job.some_session()
    job.correct(f"{name}-night", "retimed")
    job.move(f"{name}-night", at(-500, day))


def _boarded_too_soon(job):
    job.add("board", "finish", at(300, job.day), type="fire_board")


#: Each fault, and a rule that must then fail or leave a gap.
FAULTS = [
    ("substrate.tests", _one_pull_off_twice),
    ("substrate.tests", lambda job: job.drop("pull1")),
    ("substrate.strength", lambda job: job.set("pull0", strength_mpa=1.2)),
    ("substrate.chloride", lambda job: job.add("salt", "substrate_survey", at(days=-1), chloride_pct=0.9)),
    ("surface.moisture", _damp_spot),
    ("surface.prepared", _stale_preparation),
    ("climate.dew_point", _cold_spot),
    ("cure.temperature", _frozen_surface),
    ("cure.temperature", _unwatched_cure),
    ("layup.unevenness", lambda job: job.move("even", at(-30, job.day))),
    ("design.matches", lambda job: job.set("layup", spacing_mm=450)),
    ("bond.strength", _early_failure),
    (
        "bond.tests",
        lambda job: job.drop(*(name for name in list(job.records) if name[:4] == "bond" and name != "bond0")),
    ),
    ("voids.survey", _untapped_bay),
    ("record.corrections", _retimed_reading),
    ("record.sequence", _boarded_too_soon),
    ("record.plausible", lambda job: job.set("bond0", diameter_mm=15)),
]


def faulty_job(seed):
    """A job with one fault, and the rule that must show it. Seeds in a row go through all the faults."""
    job, (rule, spoil) = RandomJob(seed), FAULTS[seed % len(FAULTS)]
    spoil(job)
    return job, rule
