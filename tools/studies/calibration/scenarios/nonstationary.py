"""Scenarios for `nonstationary`."""

SCENARIOS = ()
