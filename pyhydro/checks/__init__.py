"""Tests of a record and of a fit. Private: `pyhydro` exports what is public."""
