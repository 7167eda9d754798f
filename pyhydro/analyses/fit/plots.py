"""The plot of an error of rating. The other plots of a fit are shared, in `report/plots.py`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.axes import LINE, finish
from pyhydro.inference.design.shapes import log_prior
from pyhydro.inference.fitting import Rated
from pyhydro.inference.groups import label_of, pivot_of, typical

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def factor_plot(ax: Axes, rated: Rated, column: int) -> Axes:
    """Draw the prior and the posterior of the factor in this column of the draws."""
    errors = rated.errors
    draws = rated.draws
    group, prior = list(errors.priors.items())[column]
    centre, spread = typical(prior)
    reach = centre + np.array([-3.0, 3.0]) * spread
    if draws is not None:
        reach = np.r_[reach, draws[:, column].min(), draws[:, column].max()]
        ax.hist(draws[:, column], 40, density=True, color="#c9d3dc", label="Posterior")
    x = np.linspace(max(reach.min(), 1e-3), reach.max(), 400)
    density = np.exp(log_prior(prior, x))
    ax.plot(x, density / (density.sum() * (x[1] - x[0])), color=LINE, label="Prior")
    scaled = "flow" if pivot_of(errors) is None else "excess"
    title = label_of(errors, group).capitalize()
    return finish(ax, title, f"True over recorded {scaled}", "Density")
