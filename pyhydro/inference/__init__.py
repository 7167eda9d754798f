"""Estimates and their uncertainty. Private: `pyhydro` exports what is public."""
