"""A program written against a release keeps working. Never make a release's list again."""

import importlib
import inspect
import json
from pathlib import Path

import pytest

from tests.released import interface

RELEASES = {path.parent.name: path for path in Path(__file__).parent.glob("*/interface.json")}


@pytest.fixture(params=sorted(RELEASES))
def released(request):
    return json.loads(RELEASES[request.param].read_text())


def breaks(was, now):
    """Why a call that suited the arguments `was` might not suit `now`."""

    def bare(arguments):
        return [argument.strip("*=") for argument in arguments if argument.strip("*=")]

    def by_place(arguments):
        return bare(argument for argument in arguments if not argument.startswith("*"))

    optional = bare(argument for argument in now if argument.endswith("="))
    if by_place(now)[: len(by_place(was))] != by_place(was):
        yield f"takes {by_place(now)} by place, not {by_place(was)}"
    yield from (f"has lost {name}" for name in bare(was) if name not in bare(now) and "**" not in now)
    yield from (f"has lost {stars}" for stars in ("*", "**") if stars in was and stars not in now)
    needed = bare(argument for argument in was if not argument.endswith("="))
    yield from (f"needs {name}" for name in bare(now) if name not in optional and name not in needed)


@pytest.mark.parametrize(
    ("now", "is_break"),
    [
        (["a", "b=", "*c"], False),
        (["a", "b=", "more=", "*c=", "*other="], False),
        (["b=", "a", "*c"], True),
        (["a", "b", "*c"], True),
        (["a", "*b=", "*c"], True),
        (["a", "b="], True),
        (["a", "b=", "*c", "*other"], True),
    ],
)
def test_what_counts_as_a_break(now, is_break):
    assert bool(list(breaks(["a", "b=", "*c"], now))) == is_break


def test_every_released_name_can_be_imported_and_takes_its_arguments(released):
    faults = []
    for module_name, names in released["names"].items():
        module = importlib.import_module(module_name)
        for name, was in names.items():
            head, _dot, member = name.partition(".")
            thing = getattr(module, head, module)
            if thing is module or (member and not interface.has_member(thing, member)):
                faults.append(f"{module_name}.{name} is gone")
            elif was is not None:
                thing = getattr(thing, member, None) if member else thing
                now = interface.signature_of(thing)
                if now is None and inspect.isclass(thing):
                    now = next(filter(None, map(interface.signature_of, thing.__mro__)), None)
                faults += [f"{module_name}.{name} {why}" for why in breaks(was, now or [])]
    assert faults == []


def test_every_released_command_has_its_flags(released):
    now = interface.flags()
    lost = {command: set(flags) - set(now.get(command, ())) for command, flags in released["flags"].items()}
    assert {command: flags for command, flags in lost.items() if flags} == {}


def test_every_released_route_rule_and_kind_is_there(released):
    assert set(released["routes"]) - set(interface.routes()) == set()
    assert set(released["vocabulary"]) - set(interface.vocabulary()) == set()
