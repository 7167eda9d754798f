"""Scenarios for `bulletin17c`."""

SCENARIOS = ()
