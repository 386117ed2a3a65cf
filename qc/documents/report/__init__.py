"""The chapters of the conformity report. Each is fed the snapshot's zones, and says each thing once."""
