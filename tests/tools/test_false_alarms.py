"""The study of false alarms has every analysis, and a short run of it finds no gross excess."""

import importlib.util

import pytest

from pyhydro.base.codes import Code
from pyhydro.framework.registry import analyses

from support import ROOT

_spec = importlib.util.spec_from_file_location("study", ROOT / "tools/studies/false_alarms.py")
study = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(study)


def test_every_analysis_has_clean_records_and_a_row_in_the_manual():
    assert {name for name, _ in study.CASES} == set(analyses())
    manual = (ROOT / "docs/fitting/doubts.md").read_text()
    for name, sample in study.CASES:
        (row,) = (line for line in manual.splitlines() if f"| `{name}` | {sample} |" in line)
        assert float(row.split("|")[3]) < 5


@pytest.mark.simulation
@pytest.mark.doubts(*Code)
@pytest.mark.parametrize("case", study.CASES, ids=" ".join)
def test_few_clean_records_raise_a_doubt(case):
    """At a rate of 5%, more than 8 of 50 would come once in 1,300 runs."""
    assert sum(bool(study.codes_raised((case, seed))) for seed in range(50)) <= 8
