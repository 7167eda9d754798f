"""The numbers of a study: its years, its fit and its flows. The reports only present them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.model import ExpectedMoments, hirsch_stedinger
from pyhydro.analyses.bulletin17c.outliers import Screening
from pyhydro.analyses.bulletin17c.perception import FlowIntervals
from pyhydro.analyses.bulletin17c.regression import RegressionAndTransfer
from pyhydro.base.arguments import Array
from pyhydro.base.doubt import Doubt
from pyhydro.checks.ranks import mann_kendall
from pyhydro.inference.intervals import Interval

if TYPE_CHECKING:
    import pandas as pd

#: The return periods that a study lists, unless others are asked for.
PERIODS = (1 / 0.99, 1 / 0.9, 1.25, 2, 5, 10, 25, 50, 100, 200, 500)
_FEWEST_FOR_TREND = 3
#: Sen's slope needs only the years between the peaks, so any record is taken to start in this one.
_NOMINAL_FIRST_YEAR = 1000


class StationDetails(NamedTuple):
    """What the report says of the gauge and the study, and what changes no number of the fit."""

    drainage_area: float | None = None
    skew_source: str | None = None
    #: The latitude and longitude, in words.
    position: str = ""


class Trend(NamedTuple):
    """Kendall's test on the gauged peaks, with Sen's slope for each year."""

    tau: float
    pvalue: float
    slope: float
    n: int


class LowOutlier(NamedTuple):
    """A year that the fit censors."""

    year: int
    flow: float
    #: It is None if the multiple test did not judge this flow.
    pvalue: float | None


class FloodLevels(NamedTuple):
    """The reviewed flows of a study, at the return periods of one summary."""

    gauge: Interval
    #: The variance of the decimal logarithm of each of the gauge's flows.
    variances: Array
    station_skew_flows: Array
    #: They are None without a regression, and without a transfer.
    weighted: Interval | None
    site: Interval | None

    @property
    def further_curves(self) -> dict[str, Interval]:
        """Those of the "weighted" and the "site" flows that the study has, in that order."""
        curves = {"weighted": self.weighted, "site": self.site}
        return {name: curve for name, curve in curves.items() if curve is not None}

    @property
    def warnings(self) -> list[Doubt]:
        """The doubts about any of the flows."""
        curves = self.gauge, *self.further_curves.values()
        return [doubt for curve in curves for doubt in curve.warnings]


@dataclass
class FloodStudy:
    """All of a study that does not depend on the return periods or the confidence level."""

    intervals: FlowIntervals
    screening: Screening
    fit: ExpectedMoments
    adjustments: RegressionAndTransfer
    details: StationDetails

    @property
    def name(self) -> str | None:
        """The name of the record."""
        return self.screening.sample.name

    @property
    def unit(self) -> str | None:
        """The unit of the flows."""
        return self.intervals.description.unit

    @property
    def params(self) -> dict[str, float]:
        """The mean, standard deviation and skew of the decimal logarithms."""
        moments = self.fit.theta
        return {"mean": moments.mean, "sd": moments.sd, "skew": moments.skew}

    @cached_property
    def positions(self) -> Array:
        """The plotting position of each year."""
        return hirsch_stedinger(self.intervals)

    @cached_property
    def trend(self) -> Trend | None:
        """The trend in the gauged peaks, low outliers included, or None if they are too few."""
        import pandas as pd

        is_gauged = self.intervals.gauged
        count = int(is_gauged.sum())
        if count < _FEWEST_FOR_TREND:
            return None
        years = self.intervals.years[is_gauged]
        index = pd.Index(years - years.min() + _NOMINAL_FIRST_YEAR, name="year")
        peaks = pd.Series(self.intervals.lower[is_gauged], index)
        test = mann_kendall(peaks, slope=True, confidence_level=None)
        pairs = math.comb(count, 2)
        return Trend(test.s / pairs, test.pvalue, test.slope, count)

    @cached_property
    def low_outliers(self) -> list[LowOutlier]:
        """The low outliers, from the smallest. Equal flows take their p-values in turn."""
        test = self.screening.test
        pvalues_by_flow: dict[float, list[float]] = {}
        for flow, pvalue in zip(test.flows.tolist(), test.pvalues.tolist(), strict=True):
            pvalues_by_flow.setdefault(flow, []).append(pvalue)
        flows = self.intervals.upper[self.screening.low].tolist()
        years = self.intervals.years[self.screening.low].tolist()
        outliers = []
        for flow, year in sorted(zip(flows, years, strict=True)):
            pvalues = pvalues_by_flow.get(flow)
            outliers.append(LowOutlier(year, flow, pvalues.pop(0) if pvalues else None))
        return outliers

    @cached_property
    def years(self) -> pd.DataFrame:
        """The table of the years, as they were entered and as the fit used them."""
        intervals = self.intervals
        low = self.screening.low
        test = self.screening.test
        reasons = [
            intervals.interval_reasons.get(year) or intervals.threshold_reasons.get(year, "")
            for year in intervals.years.tolist()
        ]
        return intervals.to_frame().assign(
            low_outlier=low,
            position=self.positions,
            estimated=intervals.estimated,
            used_lower=np.where(low, 0.0, intervals.lower),
            used_upper=np.where(low, test.ceiling, intervals.upper),
            used_threshold_lower=np.maximum(intervals.threshold_lower, test.threshold),
            reason=reasons,
        )
