"""Scenarios for `network`."""

SCENARIOS = ()
