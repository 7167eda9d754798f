"""`bulletin17c` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from pyhydro.analyses.result import Result, told, write_report
from pyhydro.base.arguments import Numbers, choice, confidence, floats, plain, real
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.wording import named
from pyhydro.checks import doubts
from pyhydro.inference.bulletin17c import outliers
from pyhydro.inference.bulletin17c.moments import LOWEST_SKEW, Skews, expected_moments
from pyhydro.inference.intervals import Interval, tail_probability
from pyhydro.inference.sample import prepare
from pyhydro.records.bulletin17c.annual_peaks import as_peaks
from pyhydro.records.bulletin17c.perception import FloodYears, Ledger
from pyhydro.records.door import SeriesLike
from pyhydro.report import files, plots
from pyhydro.report.bulletin17c import PERIODS, FloodStudy
from pyhydro.report.document import Document

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


def _unlikely_thresholds(table: FloodYears) -> Iterator[str]:
    """A threshold in another unit, or too low, claims quiet years that the others belie."""
    quiet = (table.lower == 0) & (table.upper == table.threshold_lower) & (table.upper > 0)
    for level in np.unique(table.upper[quiet]):
        own = table.threshold_lower == level
        others = table.threshold_lower < level
        share = ((table.upper[others] <= level).sum() + 1) / (others.sum() + 2)
        chance = special.bdtrc((quiet & own).sum() - 1, own.sum(), share)
        if others.sum() >= outliers.FEWEST and chance < 1e-6:
            yield (
                f"{(quiet & own).sum()} of {own.sum()} years are taken to have stayed under "
                f"{figure(level)}, which only {share:.0%} of the other years do; check that "
                "threshold and its unit, since it lowers the floods"
            )


def _doubts(study: FloodStudy) -> list[str]:
    table = study.table
    fit = study.moments
    mean, sd, skew = study.params.values()
    gauged = table.lower[(table.lower == table.upper) & ~table.historic & ~fit.low]
    sample = prepare(gauged, "high", 1.0 if table.origin.dated else None, False)
    # On logarithms, a flood far above the others is ordinary in a dry basin.
    odd = gauged.size and np.log10(gauged.max()) > mean + 3.5 * sd
    found = [text for text in doubts.of_sample(sample) if odd or " wild, " not in text]
    found += _unlikely_thresholds(table)
    if len(table.years) < outliers.FEWEST:
        found.append(f"Bulletin 17C asks for {outliers.FEWEST} years or more")
    if not fit.solved:
        found.append(
            "the covariance of the moments could not be solved for this short or heavily censored "
            "record, so a first-order one stands in: the limits, and a weighted skew, are rough, "
            "and will differ from PeakFQ's"
        )
    if skew <= LOWEST_SKEW:
        found.append(f"the skew rests on its floor of {LOWEST_SKEW}")
    if skew < 0 and (bound := np.power(10.0, mean - 2 * sd / skew)) < table.lower.max():
        found.append(
            f"the fitted law is bounded above at {figure(bound)}, but a flood reached "
            + figure(table.lower.max())
        )
    if fit.skews.option == "weighted" and abs(fit.station_skew - (fit.skews.regional or 0)) > 0.5:
        study.table.origin.notes.append(
            "The station and regional skews differ by more than 0.5, so the Bulletin asks for a "
            "look at the data and the basin."
        )
    return found


class Bulletin17C(Result):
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
    warnings, notes : list of str
    """

    @_quiet
    def __init__(self, peaks: Ledger, skews: Skews, low_outlier_threshold: float | None) -> None:
        table = peaks.checked()
        given = low_outlier_threshold
        if given is not None and (given := real(given, "low_outlier_threshold")) < 0:
            raise DataError(f"{named('low_outlier_threshold')} is a flow, and cannot be {given:g}")
        screen = outliers.screen(table, given)
        self._study = FloodStudy(
            table, screen, expected_moments(table, screen, skews), peaks.warnings
        )
        self.warnings = peaks.warnings
        self.notes = peaks.notes
        self.warnings += _doubts(self._study)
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
        notes = ["the limits cannot be computed for this record"] * bool(np.isnan(rows).any())
        notes += doubts.beyond_record(at[at > max(PERIODS)], self.n)
        estimate, lower, upper = (plain(row.reshape(at.shape)) for row in rows)
        return Interval(
            plain(at), estimate, lower, upper, level, "cohn", tuple(notes), "return_period"
        )

    def _listed(self, periods: Numbers | None, level: float) -> Interval:
        return self._levels(None if periods is None else np.ravel(floats(periods)), level)

    def return_level(self, return_periods: Numbers, confidence_level: float = 0.9) -> Interval:
        """The flow whose annual exceedance probability is 1/T, with Cohn's limits."""
        return told(self._levels(return_periods, confidence_level))

    def _document(self, periods: Numbers | None = None, level: float = 0.9) -> Document:
        return self._study.document(self._listed(periods, level))

    def summary(self, return_periods: Numbers | None = None, confidence_level: float = 0.9) -> str:
        return self._text(return_periods, confidence_level)

    def to_dict(
        self, return_periods: Numbers | None = None, confidence_level: float = 0.9
    ) -> dict[str, Any]:
        return self._study.data(self._listed(return_periods, confidence_level))

    def to_frame(
        self, return_periods: Numbers | None = None, confidence_level: float = 0.9
    ) -> pd.DataFrame:
        """The flows by return period, with their annual exceedance probability."""
        levels = told(self._listed(return_periods, confidence_level))
        return levels.to_frame().assign(aep=1 / levels.at)

    def report(
        self,
        path: files.PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
    ) -> None:
        """Writes one self-contained HTML page."""
        write_report(self._document(return_periods, confidence_level), path)

    @_quiet
    def plot(
        self, kind: str = "curve", *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draws the frequency "curve", or the peaks and thresholds of the "years"."""
        if choice(kind, "kind of plot", ("curve", "years")) == "years":
            return self._study.plot_years(plots.new_axes(ax))
        return self._study.plot_curve(plots.new_axes(ax), confidence(confidence_level))


def choose_skews(option: str | None, regional: Any, mse: Any, weighting: str) -> Skews:
    if (regional is None) != (mse is None):
        raise DataError(
            f"{named('regional_skew')} and {named('regional_skew_mse')}, the square of its "
            "standard error, go together"
        )
    usual = "station" if regional is None else "weighted"
    option = choice(
        usual if option is None else option, "skew", ("station", "weighted", "regional")
    )
    if regional is not None:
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
) -> Bulletin17C:
    """Fits log-Pearson III to annual peaks by the United States' Bulletin 17C.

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

    Examples
    --------
    >>> import pyhydro as ph
    >>> bulletin17c(ph.example("ocmulgee"), -0.1, 0.3).n
    40
    """
    skews = choose_skews(skew, regional_skew, regional_skew_mse, weighting)
    peaks = as_peaks(data, bool(regulated))
    peaks.amend(thresholds, intervals, ignore_historic)
    study: Bulletin17C = Bulletin17C(peaks, skews, low_outlier_threshold)._told()
    return study
