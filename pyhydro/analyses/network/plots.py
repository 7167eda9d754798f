"""A network's map."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.network.kriging import NO_GAUGE
from pyhydro.analyses.network.places import Places
from pyhydro.analyses.network.regression import median_residuals
from pyhydro.base.axes import POINTS, finish

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
