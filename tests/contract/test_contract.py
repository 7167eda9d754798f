"""One contract, for every registered analysis and each kind of sample."""

import pytest

import pyhydro as ph

from contract_registry import ANALYSES
from contract_rows import KINDS, ROWS, Subject
from support import lenient

pytestmark = lenient
#: The rows that a known fault breaks, by analysis, kind and row.
OWN_DOUBTS = "each face and analysis gathers its own doubts"
FAULTS = {
    **{f"fit-{kind}-every_face_agrees": OWN_DOUBTS for kind in KINDS},
    "regional-maxima-every_face_agrees": OWN_DOUBTS,
    "regional-minima-every_face_agrees": OWN_DOUBTS,
    "bulletin17c-maxima-every_face_agrees": OWN_DOUBTS,
    "regional-minima-a_code_for_a_missing_value_is_doubted": OWN_DOUBTS,
    "regional-minima-the_wrong_tail_is_doubted": OWN_DOUBTS,
    "thresholds-peaks-every_form_gives_the_same": "a list of peaks is not seen as peaks",
}
UNNAMED = pytest.mark.xfail(reason="a sample has no kind to name", strict=True)


def cases():
    for analysis in ANALYSES:
        for kind in analysis.kinds:
            for row in (row for row in ROWS if row.applies(analysis, kind)):
                name = f"{analysis.name}-{kind}-{row.__name__}"
                marks = (
                    [pytest.mark.xfail(reason=FAULTS[name], strict=True)] if name in FAULTS else []
                )
                yield pytest.param(analysis, kind, row, id=name, marks=marks)


@pytest.mark.parametrize(("analysis", "kind", "row"), list(cases()))
def test_the_contract(analysis, kind, row, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pyhydro.report.document.Picture.svg", lambda _: "")
    row(Subject(analysis, kind, cli, tmp_path))


@pytest.mark.parametrize(
    ("analysis", "kind"),
    [
        pytest.param(
            analysis,
            kind,
            id=f"{analysis.name}-{kind}",
            marks=[UNNAMED] * (analysis.name == "thresholds"),
        )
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
