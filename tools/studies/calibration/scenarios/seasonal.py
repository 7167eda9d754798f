"""Scenarios for `seasonal`."""

SCENARIOS = ()
