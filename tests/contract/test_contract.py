"""One contract, for every registered analysis and each kind of sample."""

from functools import partialmethod

import pytest

import pyhydro as ph
from pyhydro.framework.registry import analyses

from contract.every_row import cases_of, is_exempt, marks_of
from contract.exemptions import EXEMPTIONS
from contract.subject import KINDS, Subject

pytestmark = pytest.mark.slow
ANALYSES = analyses().values()


@pytest.mark.parametrize(
    ("analysis", "kind", "row"),
    [
        pytest.param(
            analysis,
            kind,
            row,
            id=f"{analysis.name}-{kind}-{row.__name__}",
            marks=marks_of(analysis, kind, row),
        )
        for analysis in ANALYSES
        for kind, row in cases_of(analysis)
        if not is_exempt(analysis, kind, row)
    ],
)
def test_the_contract(analysis, kind, row, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pyhydro.report.document.Picture.svg", lambda _: "")
    # No row is about the search for a slip, or the precision of a simulated p-value.
    monkeypatch.setattr("pyhydro.analyses.verify.search.SLIPS", {})
    for test in ("calibrated_test", "goodness_of_fit"):
        rougher = partialmethod(getattr(ph.Nonstationary, test), n_sim=199)
        monkeypatch.setattr(ph.Nonstationary, test, rougher)
    row(Subject(analysis, kind, cli, tmp_path))


@pytest.mark.parametrize(
    ("analysis", "kind"),
    [
        pytest.param(analysis, kind, id=f"{analysis.name}-{kind}")
        for analysis in ANALYSES
        for kind in KINDS
        if kind not in analysis.kinds
    ],
)
def test_another_kind_of_sample_is_refused_by_name(analysis, kind):
    subject = Subject(analysis, kind)
    name = "several values a year" if kind == "series" else kind
    with pytest.raises(ph.DataError, match=name):
        subject.result(subject.samples())


def test_each_exemption_is_from_a_row_that_applies():
    applying = {
        (row.__name__, key)
        for analysis in ANALYSES
        for kind, row in cases_of(analysis)
        for key in (analysis.name, (analysis.name, kind))
    }
    assert {(row, key) for row, reasons in EXEMPTIONS.items() for key in reasons} <= applying
