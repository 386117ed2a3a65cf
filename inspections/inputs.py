"""What people enter about a structure in service. Forms, the tablet and the API all derive from these."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import StringConstraints, model_validator

from bondline.errors import InvalidInput
from bondline.schema import Code, Count, Day, Flag, Moment, Name, Number, Prose, Schema, field
from qc.kinds.pull_off import DollyTest
from qc.kinds.registers import SYSTEMS

DefectType = Literal[
    "debonding", "cracking", "corrosion", "impact", "fire", "coating", "moisture", "weak_bond", "other"
]
InspectionKind = Literal["visual", "detailed", "special", "closing"]
Rating = Literal["good", "fair", "poor", "critical"]
StructureKind = Literal["bridge", "building", "car_park", "tank", "marine", "tunnel", "other"]
Answer = Literal["none", "found", "hidden"]
Password = Annotated[str, StringConstraints(strip_whitespace=False, max_length=4096)]

DEFECT_TYPES: dict[str, str] = {
    "debonding": "Debonding",
    "cracking": "Cracking",
    "corrosion": "Corrosion staining",
    "impact": "Impact, cuts or holes",
    "fire": "Fire or heat damage",
    "coating": "UV or coating damage",
    "moisture": "Moisture",
    "weak_bond": "Weak bond",
    "other": "Other concern",
}
#: The checklist, and what the manual tells an inspector to look for.
SIGNS: dict[str, str] = {
    "debonding": "Lifted ends or edges, blisters, or a hollow sound when tapped.",
    "cracking": "Cracks in the FRP, the adhesive or the concrete beside them, above all near the ends.",
    "corrosion": "Rust stains, or concrete that bulges or spalls along the bars.",
    "impact": "Scrapes, broken fibres, drill holes, chases or new fixings.",
    "fire": "Soot, charring, or resin that has softened or darkened.",
    "coating": "Chalking or yellowing; paint, render or fire boards that are damaged or missing.",
    "moisture": "Leaks, damp patches, white deposits or standing water.",
}
KINDS: dict[str, str] = {
    "visual": "Visual inspection",
    "detailed": "Detailed inspection",
    "special": "Special inspection",
    "closing": "Closing inspection",
}
#: Best first.
RATINGS: dict[str, str] = {
    "good": "Good: no change",
    "fair": "Fair: minor defects",
    "poor": "Poor: needs repair",
    "critical": "Critical: may be unsafe",
}
ANSWERS: dict[str, str] = {"none": "None", "found": "Found", "hidden": "Could not see"}
CAUSES: dict[str, str] = {
    "fire": "Fire",
    "impact": "Impact",
    "change_of_use": "Change of use",
    "other": "Other event",
}
DECISIONS: dict[str, str] = {
    "repair": "Repair it",
    "monitor": "Leave it, and measure it again",
    "dismiss": "Not a defect: recorded in error",
    "close": "Repaired: close it",
}
STRUCTURE_KINDS: dict[str, str] = {
    "bridge": "Bridge",
    "building": "Building",
    "car_park": "Car park",
    "tank": "Tank or silo",
    "marine": "Quay or jetty",
    "tunnel": "Tunnel or culvert",
    "other": "Other structure",
}

#: The Concrete Society's advice for bridges.
VISUAL_MONTHS = 12
DETAILED_MONTHS = 72


def _sign(name: str) -> Answer:
    answer: Answer = field(DEFECT_TYPES[name], hint=SIGNS[name], labels=ANSWERS)
    return answer


class Checklist(Schema):
    debonding: Answer = _sign("debonding")
    cracking: Answer = _sign("cracking")
    corrosion: Answer = _sign("corrosion")
    impact: Answer = _sign("impact")
    fire: Answer = _sign("fire")
    coating: Answer = _sign("coating")
    moisture: Answer = _sign("moisture")
    use_changed: Flag = field("Loads or use have changed", hint="Since the last inspection.")
    plate_in_place: Flag | None = field("The warning plate is in place", default=None)

    def answered(self, answer: Answer) -> list[str]:
        return [name for name in SIGNS if getattr(self, name) == answer]


class DefectSeen(Schema):
    """One defect, as one inspection found it."""

    defect: Code | None = field("Known defect", default=None, ref="defect", hint="Empty for a new one.")
    type: DefectType | None = field("Type", default=None, labels=DEFECT_TYPES)
    state: Literal["present", "gone"] = field(
        "State", default="present", labels={"gone": "Gone: repaired, or not found"}
    )
    area_mm2: Number | None = field("Area", default=None, unit="mm²", low=1, high=1e9)
    length_mm: Number | None = field("Length", default=None, unit="mm", low=1, high=1e6)
    crack_width_mm: Number | None = field("Crack width", default=None, unit="mm", low=0.01, high=100)
    position_mm: Number | None = field("Position along the FRP", default=None, unit="mm", low=0, high=1e6)
    in_anchorage: Flag | None = field("In an anchorage", default=None)
    fibres_damaged: Flag | None = field("Fibres are cut, burnt or bare", default=None)
    lost_width_mm: Number | None = field(
        "Width of FRP lost", default=None, unit="mm", low=1, high=1e5, hint="Across the fibres."
    )
    note: Name | None = field("Where and what", default=None)

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if self.defect is None and self.type is None:
            raise InvalidInput("Say what type the new defect is, or name a known one.", "type")
        if self.state == "gone" and self.defect is None:
            raise InvalidInput("Name the known defect that has gone.", "defect")
        sizes = (self.area_mm2, self.length_mm, self.crack_width_mm, self.lost_width_mm)
        if self.state == "gone" and (any(sizes) or self.fibres_damaged):
            raise InvalidInput("A defect that has a size, or damaged fibres, has not gone.", "state")
        return self


class PullOff(DollyTest):
    """A pull-off on a test area that was left for the purpose."""


class ZoneInspection(Schema):
    """One zone, inspected once. One person's inspections of one day make a visit."""

    id: Code = field("Id", hint="Unique in the project. The same id and content again changes nothing.")
    zone: Code = field("Zone", ref="zone")
    kind: InspectionKind = field("Kind", labels=KINDS)
    taken_at: Moment = field("Inspected at")
    checklist: Checklist = field("Checklist")
    defects: tuple[DefectSeen, ...] = field("Defects", default=(), max_length=500)
    tapped_area_m2: Number | None = field(
        "Area tapped", default=None, unit="m²", low=0.001, high=10_000, hint="List hollow areas as debonding."
    )
    pull_offs: tuple[PullOff, ...] = field(
        "Pull-offs", default=(), max_length=50, hint="Only on the test areas, never on working FRP."
    )
    tester: Name | None = field("Pull-off tester", default=None, hint="Make and serial number.")
    tester_calibrated_until: Day | None = field("Tester calibrated until", default=None)
    rating: Rating = field("Condition", labels=RATINGS)
    note: Prose | None = field("Note", default=None)
    supersedes: Code | None = field("Corrects inspection", default=None)
    reason: Prose | None = field("Reason for the correction", default=None)

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if self.supersedes and not self.reason:
            raise InvalidInput("Say why the inspection is corrected.", "reason")
        if self.reason and not self.supersedes:
            raise InvalidInput("A reason is given: name the inspection that this one corrects.", "supersedes")
        named = [seen.defect for seen in self.defects]
        for index, code in enumerate(named):
            if code and code in named[:index]:
                raise InvalidInput(f"{code} is listed twice.", f"defects.{index}.defect")
        return self


class Signature(Schema):
    digest: Code = field(
        "Digest", hint="Of the state that was shown. A signature holds for that state alone."
    )
    password: Password = field("Your password")


class SignOff(Schema):
    in_service_on: Day = field("In service since", hint="The inspection plan counts from this day.")
    fire_design: Prose | None = field(
        "Design for fire",
        default=None,
        hint="For the manual: the fire resistance, and whether it relies on the FRP or its protection.",
    )
    instructions: Prose | None = field(
        "Instructions to the owner",
        default=None,
        hint="For the manual: load limits, access, and where the test areas are.",
    )


class PlanChange(Schema):
    zones: tuple[Code, ...] = field("Zones", ref="zone", min_length=1)
    visual_months: Count = field("Visual inspection every", unit="months", low=1, high=120)
    detailed_months: Count = field("Detailed inspection every", unit="months", low=1, high=240)
    pull_offs: Count | None = field(
        "Pull-offs in a detailed inspection",
        default=None,
        low=0,
        high=20,
        hint="Left empty: one where the zone has test areas.",
    )
    reason: Prose = field("Reason", min_length=1)


class EventReport(Schema):
    """Something that calls for a special inspection."""

    cause: Literal["fire", "impact", "change_of_use", "other"] = field("What happened", labels=CAUSES)
    happened_at: Moment = field("When")
    due_on: Day = field("Inspect by")
    zones: tuple[Code, ...] = field("Zones", ref="zone", min_length=1)
    note: Prose = field("Description", min_length=1)


class DefectDecision(Schema):
    decision: Literal["repair", "monitor", "dismiss", "close"] = field("Decision", labels=DECISIONS)
    due_on: Day | None = field("By", default=None, hint="When to have it repaired, or measured again.")
    reason: Prose = field("Reasoning and instructions", min_length=1)
    restriction: Name | None = field(
        "Restriction on use",
        default=None,
        hint="It takes the place of this defect's earlier one, and stays until a designer lifts it.",
    )
    lift: tuple[Code, ...] = field("Restrictions to lift", default=(), ref="restrictions")

    @model_validator(mode="after")
    def _has_a_date(self) -> Self:
        if self.decision in ("repair", "monitor") and self.due_on is None:
            raise InvalidInput("This is required.", "due_on")
        return self


class NewRestriction(Schema):
    text: Name = field("Restriction on use", min_length=1, hint="Such as: No vehicles over 7.5 t.")
    reason: Prose = field("Reason", min_length=1)
    zones: tuple[Code, ...] = field("Zones", default=(), ref="zone", hint="Tick none for all of them.")


class LiftingNote(Schema):
    note: Prose = field("Reasoning", min_length=1)
    replaced_by: Name | None = field(
        "Restriction that takes its place", default=None, hint="Leave empty to lift it outright."
    )


class StructureDetails(Schema):
    reference: Name | None = field("Reference", default=None, hint="In your own register of structures.")
    kind: StructureKind | None = field("Kind of structure", default=None, labels=STRUCTURE_KINDS)
    location: Name | None = field("Location", default=None)
    built_in: Count | None = field("Year the structure was built", default=None, low=1800, high=2199)
    notes: Prose | None = field(
        "What is known", default=None, hint="Such as the materials, the contractor and the load rating."
    )


class PastInspectionNote(Schema):
    """An inspection that is known only from the papers."""

    day: Day = field("Inspected on")
    by: Name | None = field("Inspected by", default=None)
    rating: Rating | None = field("Condition then", default=None, labels=RATINGS)
    findings: Name | None = field("What was found", default=None)


class ExistingZone(Schema):
    code: Code = field("Zone", hint="Such as S1.")
    element: Name = field("Element", default="", hint="Such as Deck soffit.")
    system: Literal["prefab", "wet_layup", "nsm"] = field("System", labels=SYSTEMS)
    area_m2: Number = field("Bonded area", unit="m²", low=0.001, high=10_000, hint="An estimate will do.")
    layers: Count | None = field("Layers", default=None, low=1, high=50)
    built_in: Count = field("Year strengthened", low=1950, high=2199)


class ExistingStructure(Schema):
    """A structure that was strengthened before its record began."""

    code: Code = field("Code", hint="It cannot be changed later.")
    name: Name = field("Name", min_length=1)
    time_zone: Name = field("Time zone", hint="Such as Europe/London.")
    units: Literal["si", "us"] = field(
        "Units shown", default="si", labels={"si": "SI (MPa, °C, mm)", "us": "US (psi, °F, in)"}
    )
    details: StructureDetails = field("The structure", default=StructureDetails.model_construct())
    zones: tuple[ExistingZone, ...] = field(
        "Strengthened zones", max_length=500, hint="Each needs a code, a system, an area and a year."
    )
    past_inspections: tuple[PastInspectionNote, ...] = field("Past inspections", default=(), max_length=200)
    restriction: Name | None = field(
        "Restriction on use in force", default=None, hint="Only a designer can lift it."
    )
    contact: Name | None = field(
        "Whom to call", default=None, hint="An office and its telephone number, for the warning plates."
    )
    designer: Name | None = field(
        "Designer", default=None, ref="designer", hint="Who decides on its defects."
    )
    owner: Name | None = field("Owner", default=None, hint="A sign-in name. Left empty, it is you.")

    @model_validator(mode="after")
    def _zones_differ(self) -> Self:
        codes = [zone.code for zone in self.zones]
        if not codes:
            raise InvalidInput("Give at least one strengthened zone.", "zones")
        for index, code in enumerate(codes):
            if code in codes[:index]:
                raise InvalidInput(f"{code} is listed twice.", f"zones.{index}.code")
        return self


class NewAction(Schema):
    zone: Code = field("Zone", ref="zone")
    description: Prose = field("What is to be done", min_length=1)
    due_on: Day = field("Due on")
    defects: tuple[Code, ...] = field("Defects that it mends", default=(), ref="defect")


class Material(Schema):
    product: Name = field("Product", min_length=1)
    batch: Name | None = field("Batch", default=None)
    amount: Name | None = field("Amount", default=None)


class WorkDone(Schema):
    done_at: Moment = field("Finished at")
    done_by: Name = field("Done by", min_length=1, hint="The firm or person.")
    new_zone: Code | None = field(
        "New zone", default=None, ref="new_zone", hint="New FRP is a new zone, under the site rules."
    )
    description: Prose = field("What was done", min_length=1)
    materials: tuple[Material, ...] = field("Materials", default=(), max_length=50)


class Cancellation(Schema):
    reason: Prose = field("Why it is no longer needed", min_length=1)


class LateNote(Schema):
    note: Prose = field("What it means for the zone", min_length=1)


class Query(Schema):
    q: Name = field("Element, zone, batch or any text", default="")
    since: Day | None = field("From", default=None)
    until: Day | None = field("To", default=None)


class StockFilter(Schema):
    q: Name = field("Name, reference or place", default="")
    kind: StructureKind | None = field("Kind", default=None, labels=STRUCTURE_KINDS)
    min_age_years: Count | None = field(
        "Strengthened at least", default=None, unit="years ago", low=0, high=200
    )
    restricted: Flag | None = field("Use is restricted", default=None)
    existing: Flag | None = field("Construction not verified", default=None)
    condition: Name = field("Condition", default="")


class NewRegistrar(Schema):
    username: Name = field("Sign-in name", min_length=1)
