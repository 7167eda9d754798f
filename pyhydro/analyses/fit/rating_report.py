"""What errors of rating do to a fit: each factor's prior and posterior, and the levels without."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pyhydro.analyses.fit.plots import factor_plot
from pyhydro.inference.fitting import Rated
from pyhydro.inference.groups import label_of, pivot_of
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
                "the fit use the flows corrected by the median factors.",
                [
                    Picture(
                        "A factor's prior and posterior.",
                        partial(factor_plot, rated=self.rated, column=j),
                        HALF,
                    )
                    for j in range(len(factors))
                ],
            ),
            Section("What the errors change", ReportTable(levels, compared)),
        ]
