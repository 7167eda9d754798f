"""A network's map, and the frequency curve of one of its sites."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.places import Places
from pyhydro.analyses.network.regression import median_residuals
from pyhydro.base.axes import ACCENT, LINE, POINTS, finish
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Description
from pyhydro.report import plots
from pyhydro.report.formatting import with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_PERIOD = 200


def residual_map(ax: Axes, places: Places) -> Axes:
    """Draw the residuals of the regression at the gauges, and mark the other sites."""
    gauges = places.gauges
    residuals = median_residuals(gauges)
    largest = float(np.quantile(np.abs(residuals), 0.98))
    east, north = gauges.sites.positions.T
    dots = ax.scatter(
        east,
        north,
        c=residuals,
        cmap="RdBu",
        vmin=-largest,
        vmax=largest,
        s=24,
        edgecolors="#777777",
        linewidths=0.4,
    )
    ax.figure.colorbar(dots, cax=ax.inset_axes((1.005, 0, 0.012, 1))).set_ticks([])
    if (others := places.gauge_rows == NO_GAUGE).any():
        positions = places.sites.positions[others].T
        ax.plot(*positions, "x", color=POINTS, markersize=5, label="Other sites")
    in_degrees = gauges.sites.in_degrees
    ax.set_aspect(1 / np.cos(np.radians(north.mean())) if in_degrees else 1, adjustable="datalim")
    ratio = np.exp(largest)
    title = f"Median flood over the regression's, from 1/{ratio:.1f} (red) to {ratio:.1f} (blue)"
    return finish(ax, title, *(("Longitude", "Latitude") if in_degrees else ("x (km)", "y (km)")))


def site_plot(ax: Axes, site: Places, confidence_level: float, unit: str | None) -> Axes:
    """Draw one site's return levels and design levels, with any floods of its own."""
    (floods,) = site.floods
    if floods is None:
        sample = Sample.of(np.full(1, np.nan), Description())
        periods = plots.period_axis(ax, sample, np.empty(0), _LONGEST_PERIOD)
    else:
        sample = Sample.of(floods.values, Description())
        periods = plots.probability_paper(ax, sample, _LONGEST_PERIOD)
    levels = site.levels(1 / periods, confidence_level, design=True)
    x = plots.paper(periods, sample)
    ax.plot(x, levels.estimate[0], color=LINE, label="Posterior median")
    ax.plot(x, levels.design[0], "--", color=ACCENT, label="Design level")
    label = f"{100 * confidence_level:g}% confidence interval"
    plots.band(ax, x, levels.lower[0], levels.upper[0], label)
    title = f"Return levels at {site.sites.names[0]}"
    return finish(ax, title, "Return period (years)", with_unit("Flood", unit))
