"""What errors of rating do to a fit: each factor's prior and posterior, and the levels without."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.axes import LINE, finish
from pyhydro.inference.design.shapes import log_prior
from pyhydro.inference.fitting import Rated
from pyhydro.inference.groups import label_of, pivot_of, typical
from pyhydro.inference.intervals import ENDS, Interval
from pyhydro.report.document import HALF, Picture, Section
from pyhydro.report.levels import (
    level_rows,
    period_columns,
    with_aep,
)
from pyhydro.report.tables import (
    AnyColumn,
    EstimateColumn,
    ReportTable,
    TextColumn,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _rows(found: Interval) -> list[list[float]]:
    return list(np.transpose([found.estimate, found.lower, found.upper]).tolist())


@dataclass
class RatingReport:
    """The factors of a fit, and its return levels with and without them."""

    rated: Rated
    levels: Interval
    factors: Interval
    without: Interval

    def data(self) -> dict[str, Any]:
        """Return the factors, and the levels without them, as plain data."""
        keys = ("estimate", "lower", "upper")
        errors = self.rated.errors
        factors = zip(errors.priors.items(), _rows(self.factors), strict=True)
        return {
            "factors": [
                {"group": group, "label": label_of(errors, group), "prior": repr(prior)}
                | dict(zip(keys, row, strict=True))
                for (group, prior), row in factors
            ],
            "levels_without": [
                dict(zip(keys, row, strict=True), return_period=period)
                for period, row in zip(self.levels.at, _rows(self.without), strict=True)
            ],
        }

    def _draw(self, ax: Axes, column: int) -> Axes:
        errors = self.rated.errors
        draws = self.rated.draws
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

    def sections(self) -> list[Section]:
        """Return the table of the factors, and that of what they change."""
        percent = f"{100 * self.levels.confidence_level:g}% confidence limits"
        data = self.data()
        factors = data["factors"]
        factor_columns: list[AnyColumn] = [
            TextColumn("Observations", "label"),
            TextColumn("Prior of the factor", "prior"),
            EstimateColumn(f"Posterior ({percent})"),
        ]
        description = self.rated.recorded.description
        levels = [
            with_aep(row, description) | {f"{end}_without": without[end] for end in ENDS}
            for row, without in zip(level_rows(self.levels), data["levels_without"], strict=True)
        ]
        compared = [
            *period_columns(description),
            EstimateColumn(f"With them ({percent})"),
            EstimateColumn("Without them", "estimate_without", "lower_without", "upper_without"),
        ]
        pivot = pivot_of(self.rated.errors)
        scaled = "flow" if pivot is None else f"excess over {pivot:g}"
        return [
            Section(
                "Errors of rating",
                ReportTable(factors, factor_columns),
                f"The true {scaled} is the recorded one times the factor. The plots and tests of "
                "the fit use the flows corrected by the most likely factors.",
                [
                    Picture("A factor's prior and posterior.", partial(self._draw, column=j), HALF)
                    for j in range(len(factors))
                ],
            ),
            Section("What the errors change", ReportTable(levels, compared)),
        ]
