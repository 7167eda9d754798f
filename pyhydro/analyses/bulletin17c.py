"""`bulletin17c` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.result import ResultByPeriod, told
from pyhydro.base.arguments import Numbers, choice, confidence, floats, plain, real
from pyhydro.base.axes import new_axes
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.checks import bulletin17c as checking
from pyhydro.checks.doubts.review import (
    review_levels,
)
from pyhydro.inference.bulletin17c import outliers
from pyhydro.inference.bulletin17c.moments import Skews, expected_moments
from pyhydro.inference.intervals import Interval
from pyhydro.records.bulletin17c.annual_peaks import as_peaks
from pyhydro.records.bulletin17c.perception import Ledger
from pyhydro.records.door import SeriesLike
from pyhydro.records.periods import tail_probability
from pyhydro.report.bulletin17c import PERIODS, FloodStudy
from pyhydro.report.document import Document

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


class Bulletin17C(ResultByPeriod):
    """A flood frequency study. Get one from `bulletin17c`.

    Attributes
    ----------
    params : dict
        The mean, sd and skew of the decimal logarithms.
    skews : dict
        The "station" skew, and any "regional" and "weighted" one, each with its mean square error.
    low_outliers : int
    low_outlier_threshold : float or None
    n : int
        The years that count.
    warnings : list of Doubt
    notes : list of str
    """

    @_quiet
    def __init__(self, peaks: Ledger, skews: Skews, low_outlier_threshold: float | None) -> None:
        table = peaks.checked()
        given = low_outlier_threshold
        if given is not None and (given := real(given, "low_outlier_threshold")) < 0:
            raise DataError(f"{named('low_outlier_threshold')} is a flow, and cannot be {given:g}")
        screen = outliers.screen(table, given)
        fit = expected_moments(table, screen, skews)
        self._case = checking.case_of(table, fit)
        super().__init__(self._case, checking.doubts(table, fit))
        self.notes = [*peaks.notes, *checking.notes(fit)]
        self._study = FloodStudy(table, screen, fit, self.notes)
        self.params = self._study.params
        self.skews = self._study.skews
        self.n = len(table.years)
        self.low_outliers = int(self._study.moments.low.sum())
        self.low_outlier_threshold: float | None = screen.threshold or None

    @property
    def years(self) -> pd.DataFrame:
        """The intervals and thresholds, the low outliers, and the plotting positions."""
        study = self._study
        return study.table.to_frame().assign(
            low_outlier=study.moments.low, position=study.positions
        )

    @_quiet
    def _levels(self, periods: Numbers | None, level: float) -> Interval:
        at = np.array(floats(PERIODS if periods is None else periods, "the return periods"))
        rows = self._study.moments.levels(tail_probability(at, 1.0).ravel(), confidence(level))
        failed = Doubt("failed_limit", "the confidence limits cannot be computed for this record")
        doubts = [failed] if np.isnan(rows).any() else []
        # The Bulletin itself lists floods up to 500 years, from any record.
        doubts += review_levels(self._case, at[at > max(PERIODS)], rows[0], self.n)
        estimate, lower, upper = (plain(row.reshape(at.shape)) for row in rows)
        return Interval(
            plain(at), estimate, lower, upper, level, "cohn", tuple(doubts), "return_period"
        )

    def _listed(self, periods: Numbers | None, level: float) -> Interval:
        return self._levels(None if periods is None else np.ravel(floats(periods)), level)

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """The flow whose annual exceedance probability is 1/T, with Cohn's confidence limits."""
        periods = self._needed(return_periods, aep)
        return told(self._levels(periods, confidence_level))

    def _describe(
        self, return_periods: Numbers | None = None, confidence_level: float = 0.9
    ) -> Document:
        return self._study.document(self._listed(return_periods, confidence_level))

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """The flows by return period, with their annual exceedance probability."""
        asked = self._asked(return_periods, aep)
        levels = told(self._listed(asked, confidence_level))
        return levels.to_frame().assign(aep=1 / levels.at)

    @_quiet
    def plot(
        self, kind: str = "curve", *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draws the `kind` "curve", the frequency curve; or "years", the peaks and thresholds."""
        if choice(kind, "kind of plot", ("curve", "years")) == "years":
            return self._study.plot_years(new_axes(ax))
        return self._study.plot_curve(new_axes(ax), confidence(confidence_level))


def choose_skews(
    option: str | None, regional: float | None, mse: float | None, weighting: str
) -> Skews:
    if (regional is None) != (mse is None):
        raise DataError(
            f"{named('regional_skew')} and {named('regional_skew_mse')}, the square of its "
            "standard error, go together"
        )
    usual = "station" if regional is None else "weighted"
    option = choice(
        usual if option is None else option, "skew", ("station", "weighted", "regional")
    )
    if regional is not None and mse is not None:
        regional = real(regional, "regional_skew")
        mse = real(mse, "regional_skew_mse")
        if mse < 0 or abs(regional) > 3:
            raise DataError(
                f"a regional skew lies within 3 of zero, and its mean square error is not "
                f"negative; not {regional:g} and {mse:g}"
            )
    elif option != "station":
        raise DataError(f"a {option} skew needs {named('regional_skew')} and its mean square error")
    return Skews(option, regional, mse, choice(weighting, "weighting", ("peakfq", "bulletin")))


def bulletin17c(
    data: SeriesLike,
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    thresholds: Iterable[Sequence[float]] | None = None,
    low_outlier_threshold: float | None = None,
    weighting: str = "peakfq",
    *,
    skew: str | None = None,
    intervals: Mapping[int, Sequence[float]] | None = None,
    regulated: bool = False,
    ignore_historic: bool = False,
    since: int | None = None,
    until: int | None = None,
) -> Bulletin17C:
    """Fits log-Pearson III to annual peaks by the United States' Bulletin 17C.

    The fit is by the expected moments algorithm (EMA), after the multiple Grubbs-Beck test.

    Parameters
    ----------
    data : Record, Series, array_like or DataFrame
        A USGS file's codes are honoured. A DataFrame is by year, with the columns lower and upper,
        and perhaps threshold_lower, threshold_upper and historic.
    regional_skew, regional_skew_mse : float
    thresholds : list of (first year, last year, flow)
        In those years any flood that reached the flow is known. A fourth number is the largest
        flow that could be measured.
    low_outlier_threshold : float
        Replaces the multiple Grubbs-Beck test; 0 censors nothing.
    weighting : {"peakfq", "bulletin"}
        The rule of PeakFQ from 7.5, or that of the Bulletin and earlier versions.
    skew : {"station", "weighted", "regional"}
        By default "weighted" if there is a regional skew.
    intervals : dict
        By year, the lower and upper flow of a flood that is not known exactly.
    regulated : bool
        Keep the regulated and urban peaks (codes 6 and C).
    ignore_historic : bool
        Leave out the historic peaks, which otherwise need a threshold.
    since, until : int
        The first and last water years to use, thresholds and historic peaks included.

    Examples
    --------
    >>> import pyhydro as ph
    >>> bulletin17c(ph.example("ocmulgee"), -0.1, 0.3).n
    40
    """
    skews = choose_skews(skew, regional_skew, regional_skew_mse, weighting)
    peaks = as_peaks(data, bool(regulated))
    peaks.amend(thresholds, intervals, ignore_historic)
    peaks.keep_span(since, until)
    return told(Bulletin17C(peaks, skews, low_outlier_threshold))
