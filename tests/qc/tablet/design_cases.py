"""Only the server holds a design's other revisions."""

SERVER_ONLY = {"design.latest"}
