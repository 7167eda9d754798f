"""A written storm, as SWMM itself reads it."""

import numpy as np
import pytest

import pyhydro as ph

HOURLY = np.random.default_rng(1).gumbel(20, 6, 30)
MAXIMA = {"5min": 0.35 * HOURLY, "1h": HOURLY, "6h": 1.9 * HOURLY, "72h": 4 * HOURLY}
MODEL = """\
[OPTIONS]
FLOW_UNITS {flow_units}
START_DATE 01/01/2020
END_DATE 01/05/2020
[RAINGAGES]
{gage}
[TIMESERIES]
{series}
[SUBCATCHMENTS]
Roof Gage1 Outlet 1 100 100 1 0
[OUTFALLS]
Outlet 0 FREE
"""


@pytest.mark.slow
@pytest.mark.doubts("outside_durations")
@pytest.mark.parametrize(("unit", "flow_units"), [("mm", "CMS"), ("in", "CFS")])
@pytest.mark.parametrize(
    ("duration", "step", "pattern"),
    [("1h", "5min", "alternating"), ("72h", "1min", "chicago"), ("1h", 1 / 6, "euler2")],
)
def test_swmm_receives_the_whole_storm(unit, flow_units, duration, step, pattern, tmp_path):
    solver = pytest.importorskip("swmm.toolkit.solver")
    curves = ph.idf(MAXIMA, unit="mm", depth_unit=unit)
    storm = tmp_path / "my storm.dat"
    curves.write_storm(storm, 2, duration, step, pattern)
    # The model takes the two lines that the file's own comments say to add.
    gage, series = (line[1:] for line in storm.read_text().splitlines() if line.startswith(";  "))
    model, report, output = (tmp_path / f"model.{ending}" for ending in ("inp", "rpt", "out"))
    model.write_text(MODEL.format(flow_units=flow_units, gage=gage, series=series))
    solver.swmm_run(str(model), str(report), str(output))
    (total,) = (line for line in report.read_text().splitlines() if "Total Precipitation" in line)
    # SWMM prints three decimals.
    expected = pytest.approx(curves.depth(duration, 2).estimate, abs=0.001)
    assert float(total.split()[-1]) == expected


@pytest.mark.doubts("outside_durations")
def test_a_step_that_swmm_cannot_take_is_refused(tmp_path):
    with pytest.raises(ph.DataError, match="whole number of seconds"):
        ph.idf(MAXIMA).write_storm(tmp_path / "storm.dat", 2, 10, 10 / 7)
    assert not list(tmp_path.iterdir())
