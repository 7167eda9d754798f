"""A module for each registered analysis, whose `SCENARIOS` simulate data with a known truth."""
