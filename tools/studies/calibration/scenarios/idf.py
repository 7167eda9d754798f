"""Scenarios for `idf`."""

SCENARIOS = ()
