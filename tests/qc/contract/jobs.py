"""Changes to the bench's job that the contract's tests share."""

from tests.qc.rules.bench import at

HOUR = 60
FABRIC = {"thickness_mm": 1.0, "modulus_mpa": 80_000, "strength_mpa": 900, "rupture_strain": 0.011}


def wet(bench):
    """Zone Z as a wet lay-up, designed by others."""
    bench.frp.update(FABRIC)
    bench.zone["system"] = "wet_layup"
    bench.design.clear()
    external = {"engineer": "Engineer of record", "reference": "C-1", "purpose": "flexure"}
    bench.design.update(code="D", external=external, frp={"product": "CFRP", "layers": 1})
    bench.drop("line")


def twin(bench, code, days=0, without=(), **zone):
    """Another zone, worked like Z but `days` later, with a mix of its own."""
    bench.zones.append(bench.zone | {"code": code} | zone)
    own = [r for r in bench.records.values() if r.get("zone") == "Z" or r["id"] == "mix"]
    for record in (record for record in own if record["kind"] not in without):
        name = f"{code}-{record['id']}"
        bench.records[name] = record | {"id": name, "values": dict(record["values"])}
        if "zone" in record:
            bench.records[name]["zone"] = code
        bench.shift(name, days=days)
    bench.set(f"{code}-apply", mix=f"{code}-mix")


def panel(bench, name="panel", strengths=(950,) * 5, days=0, **values):
    record = bench.add(name, "witness_panel", at(20, days), **values)
    record["location"] = name
    for number, strength in enumerate(strengths):
        coupon = {"batch": record["values"]["frp_batch"], "panel": name, "strength_mpa": strength}
        bench.add(f"{name}-{number}", "material_test", at(number, days + 9), **coupon)


def patch(bench, overlap_mm=150):
    """A small patch on the day after the bond tests, with all that an application needs."""
    bench.session("patch", 4, patch_area_m2=0.01, overlap_mm=overlap_mm)
    bench.add("patch-tap", "void_survey", at(days=6), scanned_area_m2=0.2)


def own(bench, **check):
    bench.project["checks"] = [{"code": "OWN", "title": "Edges are sealed"} | check]
