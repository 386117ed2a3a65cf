"""Both sides of the rules on patches. The patch goes on ten days after the bench's own work."""

from tests.qc.rules.bench import at
from tests.qc.tablet.cases import add, case, move, part, values

PATCH = [
    add("prep2", "surface_preparation", at(-120, days=10)),
    add("air2", "climate", at(-10, days=10)),
    add("mix2", "mix", at(-5, days=10)),
    add(
        "patch",
        "application",
        at(days=10),
        mix="mix2",
        spread_until=at(30, days=10),
        closed_at=at(40, days=10),
        patch_area_m2=0.099,
        overlap_mm=100,
    ),
    add("night2", "climate", at(900, days=10)),
    add("tapped", "void_survey", at(days=14), scanned_area_m2=0.1),
]
LARGE = values("patch", patch_area_m2=0.1)
UNCHECKED = "missing patch.checked patch"

CASES = [
    case("a small patch, tapped", "", *PATCH),
    case("a patch with a short overlap", "fail patch.overlap patch", *PATCH, values("patch", overlap_mm=99)),
    case(
        "a patch with less overlap than the zone's laps",
        "fail patch.overlap patch",
        *PATCH,
        part("zone", lap_length_mm=150),
        values("layup", lap_length_mm=150),
    ),
    case("a patch tapped in part", UNCHECKED, *PATCH, values("tapped", scanned_area_m2=0.05)),
    case(
        "a patch tapped before it had cured",
        UNCHECKED,
        *PATCH,
        move("tapped", at(600, days=10)),
        add("after2", "climate", at(days=12)),
    ),
    case("a large patch, tested beside it", UNCHECKED, *PATCH, LARGE, add("b", "bond_test", at(days=14))),
    case("a large patch, tested", "", *PATCH, LARGE, add("b", "bond_test", at(days=14), application="patch")),
]
