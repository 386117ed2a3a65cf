"""The table of cases against Python. tests/browser/tablet/test_rules.py runs it against JavaScript."""

import pytest

from bondline.errors import InvalidInput
from bondline.figures import read_number
from qc.kinds import KINDS, parse_record
from qc.rules import RULES
from tests.qc.rules.bench import at
from tests.qc.tablet.cases import CROSS_CHECKS, TYPED, adverse
from tests.qc.tablet.tables import CASES, SERVER_ONLY


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_server_finds_what_the_table_says(case):
    assert adverse(found.as_json() for found in case.bench().findings()) == case.expected | case.server


def test_every_rule_has_a_case_or_is_left_to_the_server():
    covered = {line.split()[1] for case in CASES for line in case.expected}
    assert set(RULES) - covered == SERVER_ONLY


@pytest.mark.parametrize(("typed", "number"), TYPED)
def test_typed_numbers(typed, number):
    if number is None:
        with pytest.raises(ValueError, match=r"could mean|not a number"):
            read_number(typed)
    else:
        assert read_number(typed) == number


@pytest.mark.parametrize(("kind", "values", "refused"), CROSS_CHECKS)
def test_checks_across_fields(kind, values, refused):
    record = {"id": "r", "kind": kind, "taken_at": at(), "values": values}
    places = []
    try:
        parse_record(record | ({"zone": "Z"} if KINDS[kind].has_zone else {}))
    except InvalidInput as error:
        places = sorted(place.removeprefix("values.") for place in error.by_place())
    assert places == refused
