"""Scenarios for `fit`."""

SCENARIOS = ()
