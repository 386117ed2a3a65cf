from django.core.files.uploadedfile import SimpleUploadedFile

from qc.imports.logs import LogPlace, import_log, read_files
from tests.access.table import DESIGNER, MEMBERS, ORGANISERS, RECORDERS, Route
from tests.qc import stored

LOG = b"Time,Temp C,RH\n2025-06-03 10:00,18,55\n"


def furnish(world):
    stored.set_up(world.project)
    who = {"actor": world.team.supervisor, "project": world.project}
    upload = read_files(
        **who, files=[("log.csv", LOG)], place=LogPlace(instrument="LOG", zones=["Z1"]), mapping=None
    )
    return {"log": import_log(**who, upload=upload).pk, "name": "zones", "format": "csv", "extension": "csv"}


def log_upload(world):
    return {"file": SimpleUploadedFile("log.csv", LOG), "instrument": "LOG", "zones": ["Z1"]}


def sheet_upload(world):
    return {"file": SimpleUploadedFile("workers.csv", b"Code,Name\nW2,Applicator\n")}


ROUTES = [
    Route("qc:logs", MEMBERS),
    Route("qc:log", MEMBERS),
    Route("qc:log", RECORDERS, "post", {"reason": "Wrong zone"}),
    Route("qc:log-upload", RECORDERS),
    Route("qc:log-upload", RECORDERS, "post", log_upload),
    Route("qc:import", MEMBERS),
    Route("qc:import", RECORDERS, data={"what": "climate"}),
    Route("qc:import", ORGANISERS, data={"what": "workers"}),
    Route("qc:import-template", MEMBERS),
    Route("qc:export", MEMBERS),
    Route("qc:api-logs", MEMBERS),
    Route("qc:api-logs", RECORDERS, "post", log_upload, multipart=True),
    Route("qc:api-log", MEMBERS),
    Route("qc:api-log-file", MEMBERS),
    Route("qc:api-log-withdrawal", RECORDERS, "post", {"reason": "Wrong zone"}),
    Route("qc:api-log-withdrawal", DESIGNER, "delete"),
    Route("qc:api-import", ORGANISERS, "post", sheet_upload, {"name": "workers"}, multipart=True),
    Route("qc:api-import", RECORDERS, "post", sheet_upload, {"name": "climate"}, multipart=True),
    Route("qc:api-import-template", MEMBERS),
    Route("qc:api-export", MEMBERS),
]
