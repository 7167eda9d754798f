"""Scenarios for `compare`."""

SCENARIOS = ()
