"""A stored job in which most things have happened, for the tests of its documents."""

from datetime import UTC, timedelta

from bondline.projects.attachments import attach
from design.queries import revisions_of
from design.services import approve_design
from qc.inputs import NewNcr, Proposal, Ruling, Seen, Work
from qc.models import Nonconformance
from qc.readers.log import read_log
from qc.services import ncrs
from qc.services.logs import store_log
from tests.qc import stored
from tests.support import PASSWORD, jpeg

HOSTILE = '=1+1 <script>alert(1)</script> <img src="file:///etc/passwd">'


def number_of(project, zone):
    return Nonconformance.objects.filter(project=project, zone=zone).latest("number").number


def decide(project, team, number, decision, reason):
    seen = Seen(number=number, basis=stored.basis(project, number))
    ruling = Ruling(ncrs=[seen], decision=decision, reason=reason, password=PASSWORD)
    ncrs.decide(actor=team.designer, project=project, ruling=ruling)


def concede(project, team, zone):
    decide(project, team, number_of(project, zone), "concede", "Local, and far from the anchorage.")


def log(project, team, zones, readings):
    """`readings` are (temperature, humidity), one every five minutes from the first day."""
    lines = ["Time,Temperature (°C),Humidity (%RH)"]
    for step, (air_c, rh_pct) in enumerate(readings):
        lines.append(
            f"{stored.DAY_ONE + timedelta(minutes=5 * step):%Y-%m-%d %H:%M},{air_c:.1f},{rh_pct:.1f}"
        )
    file = "\n".join(lines).encode()
    return store_log(
        actor=team.supervisor,
        project=project,
        instrument="LOG",
        zones=zones,
        name="soffit.csv",
        originals=[file],
        reading=read_log(file, time_zone=UTC),
    )


def repaired(project, team, zone):
    """A weak pull-off, an approved repair, passing re-tests and then good work."""
    weak = stored.pull_off(zone, 1.497, note=HOSTILE)
    stored.submit(project, *stored.substrate(zone), weak, actor=team.supervisor)
    number = number_of(project, zone)
    proposal = Proposal(
        basis=stored.basis(project, number), action="repair_substrate", plan="Cut back 20 mm."
    )
    ncrs.propose(actor=team.supervisor, project=project, number=number, proposal=proposal)
    decide(project, team, number, "approve", "Use the R4 mortar.")
    work = Work(basis=stored.basis(project, number), done_at=stored.at(0, 12), text="Cut back and made good.")
    ncrs.record_work(actor=team.designer, project=project, number=number, work=work)
    again = [stored.pull_off(zone, 2.9, hour=15, stage="after_repair") for _ in range(3)]
    stored.submit(project, *again, *stored.bonding(zone), actor=team.supervisor)
    photo = {"name": "image.jpg", "data": jpeg(orientation=6), "caption": "The weak dolly"}
    attach(actor=team.supervisor, project=project, subject=f"record:{weak['id']}", **photo)


def build(project, team):
    """Z1 repaired, Z2 conceded, Z3 weaker than designed, Z4 not yet bonded, Z5 with an observation."""
    stored.set_up(project, ["Z1", "Z2", "Z3", "Z4", "Z5"])
    approve_design(actor=team.designer, revision=revisions_of(project).get(), password=PASSWORD)
    by = {"actor": team.supervisor}
    log(project, team, ["Z1", "Z2"], [(16 + abs(n % 288 - 144) / 36, 50 + n % 288 / 24) for n in range(1500)])
    repaired(project, team, "Z1")
    stored.submit(project, *stored.substrate("Z2", 2.0), *stored.bonding("Z2", depth_mm=5), **by)
    concede(project, team, "Z2")
    stored.submit(
        project, *stored.substrate("Z3", 1.55), *stored.bonding("Z3"), *stored.substrate("Z4"), **by
    )
    stored.submit(project, *stored.conforming("Z5"), **by)
    ncrs.raise_ncr(project=project, new=NewNcr(zone="Z5", text="A scaffold tube struck the plate."), **by)
    return project
