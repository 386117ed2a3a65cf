"""What a zone's page says in the way of bonding."""

from tests.qc.stored import bonding, set_up, submit, substrate
from tests.support import pages_as


def test_bad_weather_before_bonding_heads_the_page(project, team):
    set_up(project, zones=("Z1", "Z2"))
    for zone, rh_pct in (("Z1", 95), ("Z2", 55)):
        reading = next(one for one in bonding(zone, rh_pct=rh_pct) if one["kind"] == "climate")
        submit(project, *substrate(zone), reading)
        page = pages_as(team.supervisor).get(f"/projects/{project.code}/zones/{zone}/").text
        assert ("<strong>Do not bond.</strong><ul><li>The " in page) == (rh_pct == 95)
