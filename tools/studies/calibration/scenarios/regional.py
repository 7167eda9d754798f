"""Scenarios for `regional`."""

SCENARIOS = ()
