SERVER_ONLY = {"patch.overlap", "patch.checked"}
