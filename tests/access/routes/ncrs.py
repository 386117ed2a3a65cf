from tests.access.routes import qc
from tests.access.table import DESIGNER, MEMBERS, RECORDERS, Route

furnish = qc.furnish

ROUTES = [
    Route("qc:ncr", RECORDERS, "post", {"step": "split"}),
    Route("qc:api-split", RECORDERS, "post", {"basis": "", "zones": ["Z1"], "reason": "Done later"}),
    Route(
        "qc:api-ncr-steps", RECORDERS, "post", {"id": "s1", "step": "raise", "zone": "Z1", "text": "A cut"}
    ),
    Route(
        "qc:api-decide-preview",
        DESIGNER,
        "post",
        {"ncrs": [{"number": 1, "basis": ""}], "decision": "return"},
    ),
    Route("qc:ncr-remedy", DESIGNER),
    Route("qc:ncr-remedy", DESIGNER, "post"),
    Route("qc:api-ncr-remedies", MEMBERS),
    Route("qc:api-ncr-remedies", DESIGNER, "post", {"basis": "", "remedy": "width", "reason": "It holds"}),
    Route("qc:api-ncr-remedy-preview", DESIGNER, "post", {"basis": "", "remedy": "width"}),
]
