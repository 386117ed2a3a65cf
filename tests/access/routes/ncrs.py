from tests.access.table import DESIGNER, RECORDERS, Route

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
]
