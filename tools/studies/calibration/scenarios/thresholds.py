"""Scenarios for `thresholds`."""

SCENARIOS = ()
