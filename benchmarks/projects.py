"""What the benchmarks of the server share: databases of both kinds, projects of any size, and requests."""

import contextlib
import io
import itertools
import json
import tempfile
from pathlib import Path
from wsgiref.util import setup_testing_defaults

import environ
from django.conf import settings
from django.db import connections
from django.db.utils import load_backend

from bondline.accounts.tokens import issue_token
from bondline.database import prepare_database
from bondline.projects.access import COMMAND_LINE
from bondline.projects.models import Role, User
from bondline.projects.services import create_project, grant_role
from qc.services.registers import save_entries
from tests.qc import stored
from tests.servers import running_postgres

VENDORS = ("SQLite", "PostgreSQL")
ZONES_PER_BATCH = 10


def _connect(**changes):
    """As `serve` does, it keeps the connection between requests."""
    options = connections["default"].settings_dict | {"CONN_MAX_AGE": None} | changes
    connections["default"] = load_backend(options["ENGINE"]).DatabaseWrapper(options)
    prepare_database()
    return connections["default"]


@contextlib.contextmanager
def databases(vendor):
    """Gives a function that makes an empty database, makes it Django's own, and returns its connection."""
    first = connections["default"]
    with contextlib.ExitStack() as stack:
        stack.callback(connections.__setitem__, "default", first)
        if vendor == "SQLite":
            folder, numbers = stack.enter_context(tempfile.TemporaryDirectory()), itertools.count()
            yield lambda: _connect(NAME=Path(folder, f"{next(numbers)}.sqlite3"))
        else:
            server = stack.enter_context(running_postgres())
            yield lambda: _connect(**environ.Env.db_url_config(server.new_database()), OPTIONS={})


def url_of(connection):
    return "postgres://{USER}@{HOST}:{PORT}/{NAME}".format(**connection.settings_dict)


def batch_of(number):
    return f"B{number // ZONES_PER_BATCH}"


def new_project(code, zones, **changes):
    """Zones Z0, Z1… with no records, a batch of adhesive for every ten, and a user who is also designer."""
    project = create_project(actor=COMMAND_LINE, code=code, name="Viaduct", time_zone="Europe/London")
    stored.set_up(project, [stored.zone(f"Z{number}", **changes) for number in range(zones)])
    batches = [
        {"code": batch_of(number), "product": "GLUE", "expires_on": "2099-01-01"}
        for number in range(0, zones, ZONES_PER_BATCH)
    ]
    save_entries(actor=COMMAND_LINE, project=project, register="batch", entries=batches)
    user = User.objects.create_user(f"engineer-{code}")
    for role in (Role.SUPERVISOR, Role.DESIGNER):
        grant_role(actor=COMMAND_LINE, project=project, user=user, role=role)
    return project, user, issue_token(user=user, name="Benchmark")[1]


def further_record(zone, number):
    """A pull-off, a climate reading, an unevenness or a bond test, in turn. Each passes, and none repeats."""
    air = {"air_temp_c": 18 + number % 3, "rh_pct": 50 + number % 7, "surface_temp_c": 24}
    match number % 4:
        case 0:
            return stored.pull_off(zone, 2.6 + number % 9 / 10)
        case 1:
            return stored.record("climate", zone, stored.at(1, 11 + number / 4), air, instrument="DEW")
        case 2:
            taken_at = stored.at(4, 10 + number / 60)
            return stored.record("unevenness", zone, taken_at, {"depth_mm": 1 + number % 3})
    return stored.bond_test(zone, 2.6 + number % 7 / 10)


def zone_records(number, count, *, fails=False):
    """The 16 records of a zone from substrate to void survey, and further ones up to `count`."""
    zone = f"Z{number}"
    records = stored.substrate(zone) + stored.bonding(
        zone, batch=batch_of(number), depth_mm=12 if fails else 2
    )
    return records + [further_record(zone, n) for n in range(count - len(records))]


def fill(project, zones, count, *, first=0):
    """Store `count` passing records in each zone from number `first`, up to `zones`."""
    for start in range(first, zones, 50):
        numbers = range(start, min(start + 50, zones))
        stored.submit(project, *(record for number in numbers for record in zone_records(number, count)))


def encoded(body):
    return json.dumps(body).encode()


def call(application, path, body=None, *, token="", session=""):
    """One request to a WSGI application, as a web server would make it. Returns the reply's bytes."""
    request = {"PATH_INFO": path, "HTTP_COOKIE": f"{settings.SESSION_COOKIE_NAME}={session}" * bool(session)}
    if token:
        request["HTTP_AUTHORIZATION"] = f"Token {token}"
    if body is not None:
        request |= {"REQUEST_METHOD": "POST", "CONTENT_TYPE": "application/json"}
        request |= {"CONTENT_LENGTH": str(len(body)), "wsgi.input": io.BytesIO(body)}
    setup_testing_defaults(request)
    statuses = []
    with contextlib.closing(application(request, lambda status, headers: statuses.append(status))) as reply:
        content = b"".join(reply)
    assert statuses[0].startswith("20"), (path, statuses, content[:500])
    return content
