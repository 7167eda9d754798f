"""An analysis that is written wholly in this file gets everything by being registered."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pytest

import pyhydro as ph
from pyhydro.checks.doubts.case import Case
from pyhydro.framework.intakes import OneSample
from pyhydro.framework.options.option import About
from pyhydro.framework.registry import Analysis, registered
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.sample import prepare
from pyhydro.report.document import Section
from pyhydro.report.formatting import to_digits
from pyhydro.report.sample import document_on
from pyhydro.report.tables import NumberColumn, ReportTable
from pyhydro.web.app import create_app

from contract.rows import ROWS, Subject


class Chow(Result):
    """The mean, and so many standard deviations towards the tail."""

    def __init__(self, sample, factor):
        super().__init__(Case(sample))
        self.sample = sample
        sign = 1 if sample.extreme == "high" else -1
        self.level = np.mean(sample.exact) + sign * factor * np.std(sample.exact, ddof=1)

    def _describe(self):
        rows = [{"level": self.level}]
        table = ReportTable(rows, [NumberColumn("Level", "level", to_digits(5))])
        found = document_on(self.sample, "Chow's factor", [], [Section("Chow's level", table)])
        return replace(found, rows=rows, data=found.data | {"levels": rows})


def chow(data, frequency_factor=3.0):
    return emit_warnings(Chow(prepare(data, kinds=("maxima", "minima")), frequency_factor))


@dataclass
class ChowOptions:
    frequency_factor: Annotated[float, About("Standard deviations from the mean.")] = 3.0


CHOW = Analysis(
    name="chow",
    title="Chow's frequency factor",
    purpose="Give a level from the mean and the standard deviation.",
    kinds=("maxima", "minima"),
    intake=OneSample(),
    options=(ChowOptions,),
)


@pytest.fixture(autouse=True)
def _registered(monkeypatch, tmp_path):
    monkeypatch.setattr(ph, "chow", chow, raising=False)
    monkeypatch.chdir(tmp_path)
    with registered(CHOW):
        yield


def test_it_has_a_command(cli, write):
    assert "Give a level from the mean" in cli("--help")[1]
    assert "Standard deviations from the mean." in cli("chow", "--help")[1]
    file = write("year,flow\n2001,10\n2002,20\n2003,30\n")
    code, out, _ = cli(
        "chow", file, "--frequency-factor", 2, "--format", "csv", "--report", "a.html"
    )
    assert (code, out.split()) == (0, ["level", "40.0"])


@pytest.mark.doubts("break", "trend")
def test_it_has_its_controls_on_the_page():
    client = create_app().test_client()
    page = client.get("/?files=nile&analysis=chow&frequency_factor=0").text
    assert '<label for="frequency_factor">Frequency factor</label>' in page
    assert 'value="chow" checked' in page
    assert f"{ph.example('nile').series.mean():.5g}" in page
    assert "ph.chow(sample, frequency_factor=0)" in page


@pytest.mark.doubts("break", "trend")
def test_it_has_the_doubts():
    assert {"trend", "break"} <= {
        doubt.code for doubt in chow(ph.example("nile")).document().warnings
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "row"), [(kind, row) for kind in CHOW.kinds for row in ROWS if row.applies(CHOW, kind)]
)
def test_it_meets_the_contract(kind, row, cli, tmp_path):
    row(Subject(CHOW, kind, cli, tmp_path))
