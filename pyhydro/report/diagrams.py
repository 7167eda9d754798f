"""Plots of a record by itself: its series, and its place among the distributions."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.base.errors import DataError
from pyhydro.checks.ranks import LEVEL
from pyhydro.checks.screening import Gauged
from pyhydro.distributions import numerics
from pyhydro.distributions.distribution import Distribution
from pyhydro.distributions.registry import find_law, title_of
from pyhydro.distributions.samples import Batch
from pyhydro.records import time
from pyhydro.records.record import Record
from pyhydro.report.formatting import probability, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = {"normal": "s", "gumbel": "^", "exponential2": "D"}


def _p(value: float) -> str:
    return f"p {'' if value < 0.001 else '= '}{probability(value)}"


def series(ax: Axes, record: Record) -> Axes:
    """A significant trend or break is drawn in colour, and any other faintly."""
    values = record.series.to_numpy()
    years = time.years_in(record.series.index)
    label = with_unit(record.quantity or "Value", record.unit)
    if record.kind == "series":
        ax.plot(record.series.index, values, color=LINE, linewidth=0.4)
        return finish(ax, "Series", "Date", label)
    gauged = Gauged(values, record.series.index)
    trend = gauged.trend(slope=True)
    change = gauged.change()
    present = ~np.isnan(values)
    t = time.times_in(record.series.index)[present]
    values = values[present]
    ax.plot(t, values, "o", markersize=3.5, color=POINTS)
    if len(record.historical):
        ax.plot(
            record.historical.index,
            record.historical,
            "o",
            mfc="none",
            color=POINTS,
            label="Historical",
        )

    def style(pvalue: float, colour: str) -> dict[str, Any]:
        return (
            {"color": colour}
            if pvalue < LEVEL
            else {"color": colour, "alpha": 0.45, "linewidth": 1}
        )

    line = np.median(values - trend.slope * t) + trend.slope * t[[0, -1]]
    ax.plot(t[[0, -1]], line, label=f"Trend ({_p(trend.pvalue)})", **style(trend.pvalue, LINE))
    if cut := change.position:
        middle = (t[cut - 1] + t[cut]) / 2
        means = np.repeat([values[:cut].mean(), values[cut:].mean()], 2)
        named = f"Break after {change.year or cut} ({_p(change.pvalue)})"
        ax.plot(
            [t[0], middle, middle, t[-1]], means, "--", label=named, **style(change.pvalue, ACCENT)
        )
    ax.set_ymargin(0.18)
    return finish(
        ax, "Series", "Position" if years is None else "Year", label, ncols=3, loc="upper center"
    )


def _diagram(
    ax: Axes, shapes: dict[str, Any], place: Callable[..., Any], sample: Any, label: str = "sample"
) -> None:
    """A sample that leans left is set against the mirrored distributions."""
    side = [-1 if sample[0] < 0 else 1, 1]
    for (name, values), line in zip(shapes.items(), ("-", "--", "-.", ":", "-"), strict=False):
        curve = np.array([place(name, 0.0, 1.0, shape) for shape in values]) * side
        ax.plot(curve[:, 0], curve[:, 1], line, linewidth=1.1, label=title_of(name))
    for name, marker in _POINTS.items():
        x, y = np.multiply(place(name, 0.0, 1.0), side)
        ax.plot(x, y, marker, color="#666666", markersize=4.5, label=title_of(name))
    ax.plot(*sample, "*", color=ACCENT, markersize=13, label=label, zorder=4)


def _finish_diagram(ax: Axes, mirrored: bool, title: str, x_label: str, y_label: str) -> Axes:
    suffix, corner = (" (mirrored)", "upper right") if mirrored else ("", "upper left")
    return finish(ax, title + suffix, x_label, y_label, ncols=2, loc=corner)


def _shape_sample(record: Record) -> Batch:
    batch = Batch.of(record.series.to_numpy()[None])
    if batch.sizes[0] < 4 or not batch.smallest < batch.largest:
        raise DataError("the diagram needs at least 4 values, not all equal")
    return batch


def lmoment_curves(ax: Axes, sample: Any, label: str = "sample") -> None:
    def place(name: str, *p: float) -> Any:
        return numerics.lmoments_at_nodes(find_law(name).nodes(*p)[0], 4)[2:]

    shapes = {
        "gev": np.linspace(-0.8, 0.8, 50),
        "glo": np.linspace(-0.8, 0.3, 50),
        "gpd3": np.linspace(-0.8, 2.5, 60),
        "pearson3": np.geomspace(0.1, 1e3, 50),
        "lognormal3": np.linspace(0.01, 2.2, 50),
    }
    _diagram(ax, shapes, place, sample, label)


def lmoment_diagram(ax: Axes, record: Record) -> Axes:
    sample = _shape_sample(record).lmoments[2:, 0]
    lmoment_curves(ax, sample)
    reach = max(0.5, abs(sample[0]) + 0.1)
    ax.set_xlim(*sorted(np.array([-0.1, reach]) * (-1 if sample[0] < 0 else 1)))
    ax.set_ylim(min(-0.02, sample[1] - 0.05), max(0.5, sample[1] + 0.1))
    return _finish_diagram(ax, sample[0] < 0, "L-moment ratios", "L-skewness", "L-kurtosis")


def moment_diagram(ax: Axes, record: Record) -> Axes:
    """Brunet-Moret, 10.2, with the sample's unbiased cumulants."""
    from pyhydro.legacy._orstom.moments import normality

    def place(name: str, *p: float) -> Any:
        law = Distribution(find_law(name), p)
        return law.skewness(), law.kurtosis()

    batch = _shape_sample(record)
    sample = normality(batch.values[0, : batch.sizes[0]])[:2]
    shapes = {
        "pearson3": np.geomspace(0.1, 1e3, 60),
        "lognormal3": np.linspace(0.01, 1.1, 50),
        "goodrich": np.linspace(0.01, 2, 80),
        "frechet": np.linspace(-0.22, -0.002, 40),
    }
    _diagram(ax, shapes, place, sample)
    side = -1 if sample[0] < 0 else 1
    reach = max(2.3, abs(sample[0]) + 0.4)
    skewness = side * np.linspace(-0.5, reach, 80)
    ax.fill_between(
        skewness,
        skewness**2 - 2,
        1.5 * skewness**2,
        color="#999999",
        alpha=0.15,
        linewidth=0,
        label="beta",
    )
    ax.set_xlim(*sorted(skewness[[0, -1]]))
    ax.set_ylim(-2, max(10, sample[1] + 2))
    return _finish_diagram(
        ax, sample[0] < 0, "Skewness and kurtosis", "Skewness", "Excess kurtosis"
    )


OF_RECORD = {"series": series, "lmoments": lmoment_diagram, "moments": moment_diagram}
