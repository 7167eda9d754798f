"""The plots of a non-stationary analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.nonstationary.doubts import probabilities
from pyhydro.analyses.nonstationary.model import Regression
from pyhydro.base.arguments import Array
from pyhydro.base.axes import LINE, POINTS, finish
from pyhydro.inference.sample import Sample
from pyhydro.report.sample import (
    level_heading,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def record_plot(
    ax: Axes, model: Regression, theta: Array, sample: Sample, years: Array | None
) -> Axes:
    """Draw the record, and the levels of each year's own distribution."""
    label = "Year"
    x = years
    if x is None:
        one = len(model.columns) == 1
        label, x = (
            next(iter(model.columns.items()))
            if one
            else ("Position", np.arange(1.0, len(model.y) + 1))
        )
    order = np.argsort(x)
    (location, scale, shape) = model.laws(theta, model.design)
    ax.plot(x, model.values, "o", markersize=3.5, color=POINTS, label="Observed")
    for period, style in ((2, "-"), (10, "--"), (100, ":")):
        q = 1 / (period * sample.events_per_year * model.rates(theta, model.design))
        if (q < 1).any():
            q = np.where(q < 1, q, np.nan)
            y = model.restored(location + scale * model.base.quantile(q, True, shape))
            ax.plot(x[order], y[order], style, color=LINE, label=f"1 in {period} that year")
    ax.set_ymargin(0.15)
    return finish(
        ax, "Changing quantiles", label, level_heading(sample), ncols=4, loc="upper center"
    )


def rate_plot(ax: Axes, model: Regression, theta: Array) -> Axes:
    """Draw the count of peaks in each year, and its fitted rate."""
    assert model.spells is not None
    counts = model.spells.counts
    years = counts.by_year(model.spells.years)
    shown = years > years.max() / 4

    def yearly(values: Array) -> Array:
        return np.asarray(counts.by_year(values)[shown] / years[shown])

    x = yearly(counts.times * model.spells.years)
    fitted = model.fitted_peaks(theta)
    ax.plot(x, yearly(counts.peaks), "o", markersize=3.5, color=POINTS, label="Observed")
    ax.plot(x, yearly(fitted), color=LINE, label="Fitted")
    ax.set_ylim(bottom=0)
    return finish(ax, "Rate of peaks", "Year", "Peaks in a whole year of gauging")


def residual_plot(ax: Axes, model: Regression, theta: Array) -> Axes:
    """Draw the residuals against those that the distribution expects."""
    u = np.sort(probabilities(model, theta, model.y))
    expected = model.base.base_quantile((np.arange(len(u)) + 0.5) / len(u), False)
    ax.plot(expected, model.base.base_quantile(u, False), "o", markersize=3.5, color=POINTS)
    ax.plot(expected[[0, -1]], expected[[0, -1]], color=LINE)
    return finish(ax, "Residuals", "Expected", "Transformed value")
