"""Two analyses that are written wholly in this file get everything by being registered.

The first takes one sample, and the second takes several.
"""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pytest
from scipy import stats

import pyhydro as ph
from pyhydro.checks.doubts.case import Case, GroupCase
from pyhydro.checks.doubts.review import reviewed_levels
from pyhydro.framework.intakes import ManySamples, OneSample
from pyhydro.framework.options.option import About, Control
from pyhydro.framework.registry import Analysis, registered
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.sample import prepare
from pyhydro.inference.samples import prepare_many
from pyhydro.records.provenance import EXACT
from pyhydro.report.document import Section
from pyhydro.report.levels import PERIOD_COLUMN, level_rows
from pyhydro.report.tables import NumberColumn, ReportTable, TextColumn
from pyhydro.web.app import create_app

from contract.every_row import cases_of
from contract.rows import TURNED_OFF
from contract.subject import Subject

PERIODS = np.array([2.0, 10, 100])


def chows_levels(sample, periods, skew):
    """Return the mean, plus Pearson III's frequency factor times the standard deviation."""
    chances = 1 / periods if sample.extreme == "low" else 1 - 1 / periods
    factors = stats.pearson3.ppf(chances, -skew if sample.extreme == "low" else skew)
    return np.mean(sample.exact) + factors * np.std(sample.exact, ddof=1)


class Chow(Result):
    """The levels of one sample, or of several along an axis. They have no confidence limits."""

    def __init__(self, case, estimate, axes):
        super().__init__(case)
        unknown = np.full(estimate.shape, np.nan)
        levels = ph.Interval(PERIODS, estimate, unknown, unknown, 0.9, "none", axes=axes)
        self.levels = reviewed_levels(case, levels)

    def _describe(self):
        rows = level_rows(self.levels)
        names = [TextColumn(axis.capitalize(), axis) for axis in self.levels.axes]
        table = ReportTable(rows, [*names, PERIOD_COLUMN, NumberColumn("Level", "estimate")])
        return ph.Document(
            "Chow's frequency factor",
            self.name,
            [],
            [Section("Return levels", table)],
            warnings=list(self.levels.warnings),
            notes=self.notes,
            data={"return_levels": rows},
            rows=rows,
        )

    def levels_frame(self):
        return self._long_frame(self.levels, None)

    def summary(self):
        return super().summary()

    def to_dict(self):
        return super().to_dict()

    def to_frame(self):
        return super().to_frame()

    def report(self, path):
        super().report(path)

    def plot(self, kind="return_levels", *, ax):
        ax.plot(PERIODS, self.levels.estimate.T)
        return ax


def chow(data, skew=0.0):
    sample = prepare(data, kinds=KINDS)
    sample.require(EXACT, "Chow's method")
    return emit_warnings(Chow(Case(sample), chows_levels(sample, PERIODS, skew), {}))


def chows(data, skew=0.0):
    stations = prepare_many(data)
    for sample in stations:
        sample.description.require(KINDS)
    estimate = np.array([chows_levels(sample, PERIODS, skew) for sample in stations])
    return emit_warnings(Chow(GroupCase(stations), estimate, {"station": stations.names}))


@dataclass
class ChowOptions:
    skew: Annotated[
        float, About("The skew of the frequency factor.", page=Control(key="chow_skew"))
    ] = 0.0


KINDS = ("maxima", "minima")
CHOW = Analysis(
    name="chow",
    title="Chow's frequency factor",
    purpose="Give levels from the mean and the standard deviation.",
    kinds=KINDS,
    intake=OneSample(),
    options=(ChowOptions,),
)
CHOWS = replace(CHOW, name="chows", title="Chow's factor at several", intake=ManySamples())


def _by_normal(function):
    """With no skew, the levels are those of a normal distribution."""

    def levels(sample):
        tail = 0.01 if sample.extreme == "low" else 0.99
        plain = stats.norm.ppf(tail, sample.series.mean(), sample.series.std())
        return function(sample).levels.estimate[..., -1].ravel(), plain

    return levels


@pytest.fixture(autouse=True)
def _registered(monkeypatch, tmp_path):
    for function in (chow, chows):
        monkeypatch.setattr(ph, function.__name__, function, raising=False)
    monkeypatch.setitem(TURNED_OFF, "chow", _by_normal(chow))
    monkeypatch.setitem(TURNED_OFF, "chows", _by_normal(lambda sample: chows([sample])))
    monkeypatch.chdir(tmp_path)
    with registered(CHOW), registered(CHOWS):
        yield


@pytest.mark.doubts("beyond_record", "impossible_level")
def test_each_has_a_command(run, write):
    assert "Give levels from the mean" in run("--help").out
    assert "The skew of the frequency factor." in run("chows", "--help").out
    file = write("year,a,b\n2001,10,1\n2002,20,2\n2003,30,6\n")
    of_one = run("chow", file, "--column", "a", "--format", "csv", "--report", "a.html").out
    assert of_one.split()[:2] == ["return_period,estimate,lower,upper", "2.0,20.0,,"]
    of_both = run("chows", file, "--format", "csv", "--report", "a.xlsx").out
    assert of_both.split()[1::3] == ["a,2.0,20.0,,", "b,2.0,3.0,,"]


@pytest.mark.doubts("break", "trend")
@pytest.mark.parametrize("name", ["chow", "chows"])
def test_each_has_its_controls_on_the_page(name):
    page = create_app().test_client().get(f"/?files=nile&analysis={name}&chow_skew=1e-9").text
    assert '<label for="chow_skew">Skew</label>' in page
    assert f'value="{name}" checked' in page
    assert f"{ph.example('nile').series.mean():.4g}" in page
    assert f"ph.{name}(sample, skew=1e-09)" in page


@pytest.mark.doubts("break", "trend", "wild_value", "impossible_level")
def test_each_has_the_review():
    nile = ph.example("nile").series
    assert {"trend", "break"} <= {doubt.code for doubt in chow(nile).document().warnings}
    wild = nile.where(nile.index != 1880, 1e6)
    doubts = {doubt.code: doubt for doubt in chows({"a": nile, "b": wild}).document().warnings}
    assert doubts["wild_value"].startswith("station b: ")
    assert doubts["trend"].startswith("2 of the 2 stations show a trend")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analysis", "kind", "row"),
    [
        pytest.param(
            analysis,
            kind,
            row,
            id=f"{analysis.name}-{kind}-{row.__name__}",
            marks=[pytest.mark.simulation] if row.is_long else [],
        )
        for analysis in (CHOW, CHOWS)
        for kind, row in cases_of(analysis)
    ],
)
def test_each_meets_the_whole_contract(analysis, kind, row, cli, tmp_path):
    row(Subject(analysis, kind, cli, tmp_path))
