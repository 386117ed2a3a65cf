from icalendar import Calendar

from bondline.accounts.tokens import cut_off
from bondline.projects.access import COMMAND_LINE
from inspections.services.calendar import new_feed_address


def test_an_empty_feed_is_valid_and_ends_when_its_user_is_cut_off(client, team):
    address = new_feed_address(team.owner)
    assert [part.name for part in Calendar.from_ical(client.get(address).content).subcomponents] == [
        "VTIMEZONE"
    ]
    cut_off(actor=COMMAND_LINE, user=team.owner)
    assert client.get(address).status_code == 404
