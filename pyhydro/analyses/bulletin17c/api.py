"""`bulletin17c` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from pyhydro.analyses.bulletin17c.data import as_annual, as_peaks
from pyhydro.analyses.bulletin17c.doubts import (
    case_for_review,
    fit_notes,
    hidden_break,
    reviewed_flows,
    study_doubts,
)
from pyhydro.analyses.bulletin17c.model import Skews, choose_skews, expected_moments
from pyhydro.analyses.bulletin17c.outliers import sample_of_peaks, screen
from pyhydro.analyses.bulletin17c.peakfq.writing import SpecificationWriter
from pyhydro.analyses.bulletin17c.perception import FlowIntervals
from pyhydro.analyses.bulletin17c.plots import curve_plot, years_plot
from pyhydro.analyses.bulletin17c.regression import RegressionAndTransfer, Transfer, Weighting
from pyhydro.analyses.bulletin17c.report import StudyReport
from pyhydro.analyses.bulletin17c.study import PERIODS, FloodLevels, FloodStudy, StationDetails
from pyhydro.base.arguments import (
    Array,
    Numbers,
    Reals,
    choice,
    confidence,
    floats,
    plain,
    positive,
    reals,
)
from pyhydro.base.axes import new_axes
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted
from pyhydro.base.wording import named
from pyhydro.framework.result import ResultByPeriod, emit_warnings
from pyhydro.inference.intervals import Interval, scaled_by
from pyhydro.records.censored import PerceptionThreshold
from pyhydro.records.door import SeriesLike
from pyhydro.records.periods import tail_probability
from pyhydro.records.record import origin_of
from pyhydro.report.basis import Basis
from pyhydro.report.document import Document
from pyhydro.report.files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Regression = Mapping[float, Sequence[float]]
_quiet = np.errstate(all="ignore")


def _periods_array(periods: Numbers | None) -> Array:
    """Return the return periods in the shape that they were given, or else the usual ones."""
    return np.array(floats(PERIODS if periods is None else periods, "the return periods"))


def _annual_exceedance(periods: Array) -> Array:
    """Return the annual exceedance probability of each return period, along one axis."""
    return tail_probability(periods, 1.0).ravel()


def _idle_skew_options(skews: Skews, skew: str | None, source: str | None) -> list[str]:
    """Return a note for each option about the skew that was given, and changes no flow."""
    notes = []
    if skews.regional is None:
        notes += idle_notes("No regional skew is given", skew=skew, regional_skew_source=source)
    elif skews.option == "weighted":
        notes += idle_notes("The skews are weighted by default", skew=skew)
    elif skews.option == "station":
        notes += idle_notes("The station skew is used alone", regional_skew=True)
    if skews.option != "weighted":
        notes += idle_notes("No skews are weighted", weighting=skews.weighting != "peakfq")
    return notes


class Bulletin17C(ResultByPeriod):
    """A flood frequency study. Get one from `bulletin17c`.

    Attributes
    ----------
    params : dict
        The mean, sd and skew of the decimal logarithms.
    skews : dict
        The "station" skew, and any "regional" and "weighted" one, each with its mean square error.
    low_outliers : int
        The number of years that the fit censors as low outliers.
    low_outlier_threshold : float or None
        The flow under which a year is a low outlier, or None if there is no such flow.
    n : int
        The number of years that count, with those that are known only by bounds.
    name, unit : str or None
        The name of the record and the unit of its flows, where the data state them.
    warnings : list of Doubt
        The doubts about the years and their fit.
    notes : list of str
        What was assumed or left out on the way.
    """

    @_quiet
    def __init__(
        self,
        intervals: FlowIntervals,
        skews: Skews,
        low_outlier_threshold: float | None,
        details: StationDetails,
        regression: Regression | None = None,
        transfer: Transfer | None = None,
    ) -> None:
        screening = screen(intervals, low_outlier_threshold)
        fit = expected_moments(intervals, screening, skews)
        weighting = None if regression is None else Weighting.of(fit, regression)
        adjustments = RegressionAndTransfer(weighting, transfer)
        self._case = case_for_review(intervals, screening, fit)
        super().__init__(
            self._case, [*study_doubts(intervals, screening, fit), *adjustments.doubts()]
        )
        # The AEP of every flow here is 1/T, even if the peaks came with a threshold.
        self._description = as_annual(self._description)
        self._study = FloodStudy(intervals, screening, fit, adjustments, details)
        self.notes = [*intervals.notes, *fit_notes(fit)]
        if low_outlier_threshold is not None and not screening.low.any():
            self.notes.append(f"No peak is censored by the {named('low_outlier_threshold')} given.")
        self.params = self._study.params
        self.skews = fit.skews_with_errors()
        self.n = len(intervals)
        self.low_outliers = int(screening.low.sum())
        self.low_outlier_threshold: float | None = screening.test.threshold or None

    def _in_brief(self) -> str:
        years = counted(self.n, "year")
        outliers = counted(self.low_outliers, "low outlier")
        return f"{years}, {outliers}, {self._study.fit.skews.option} skew {self.params['skew']:.3f}"

    def _answer_basis(self) -> Basis:
        """Return the basis with the low outliers, which the review's sample lacks."""
        intervals = self._study.intervals
        in_interval = (intervals.lower > 0) & (intervals.threshold_lower == 0) & ~intervals.historic
        peaks = sample_of_peaks(intervals, intervals.gauged | intervals.estimated | in_interval)
        coded_years = intervals.years[intervals.less_than]
        history = [
            PerceptionThreshold(period.first, period.last, period.threshold_lower)
            for period in intervals.perception_periods()
            if period.threshold_lower > 0 and period.first not in coded_years
        ]
        return Basis.of([peaks])._replace(
            kind="maxima", threshold=None, estimated=int(intervals.estimated.sum()), history=history
        )

    @property
    def years(self) -> pd.DataFrame:
        """A table of each year's interval and thresholds, as entered and as used.

        It also has the low outliers, the plotting positions and the reasons that were given.
        """
        return self._study.years.copy()

    @_quiet
    def _gauge_levels(self, periods: Numbers | None, confidence_level: float) -> Interval:
        """Return the reviewed flows of the gauge's own curve, in the shape of the periods."""
        at = _periods_array(periods)
        if not at.size:
            raise DataError(f"{named('return_periods')} is empty")
        aep = _annual_exceedance(at)
        flows = self._study.fit.flows_with_limits(aep, confidence(confidence_level))
        estimate, lower, upper = (plain(values.reshape(at.shape)) for values in flows)
        levels = Interval(plain(at), estimate, lower, upper, confidence_level, "cohn")
        return reviewed_flows(self._case, levels, self.n)

    def _listed_levels(self, periods: Numbers | None, confidence_level: float) -> Interval:
        """Return the gauge's flows along one axis, for a table."""
        return self._gauge_levels(_periods_array(periods).ravel(), confidence_level)

    @_quiet
    def _weighted_levels(self, weighting: Weighting, confidence_level: float) -> Interval:
        """Return the reviewed flows of the weighting with the regression."""
        levels = weighting.levels(confidence(confidence_level))
        return reviewed_flows(self._case, levels, self.n)

    @_quiet
    def _site_levels(self, transfer: Transfer, at_gauge: Interval) -> Interval:
        """Return these flows carried to the site, and reviewed there."""
        return reviewed_flows(self._case, scaled_by(at_gauge, transfer.factor), self.n)

    def return_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval[Reals]:
        """Return the flow whose annual exceedance probability is 1/T, with Cohn's limits."""
        periods = self._needed(return_periods, aep)
        return emit_warnings(self._gauge_levels(periods, confidence_level))

    @_quiet
    def variance(
        self, return_periods: Numbers | None = None, *, aep: Numbers | None = None
    ) -> Reals:
        """Return the variance of each flow's decimal logarithm, or NaN where the flow is zero."""
        periods = _periods_array(self._needed(return_periods, aep))
        variances = self._study.fit.variances(_annual_exceedance(periods))
        return reals(variances.reshape(periods.shape))

    def weighted_level(self, confidence_level: float = 0.9) -> Interval[Reals]:
        """Return the flows weighted with the study's `regression`, at its return periods."""
        weighting = self._study.adjustments.weighting
        if weighting is None:
            raise DataError(f"this study was given no {named('regression')}")
        return emit_warnings(self._weighted_levels(weighting, confidence_level))

    def site_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval[Reals]:
        """Return the flows at the site of the study's `site_area`.

        With a `regression` they are the weighted flows, at its return periods. The limits leave out
        the error of the transfer.
        """
        weighting, transfer = self._study.adjustments
        if transfer is None:
            raise DataError(f"this study was given no {named('site_area')}")
        periods = self._asked(return_periods, aep)
        if weighting is None:
            at_gauge = self._gauge_levels(periods, confidence_level)
        elif periods is None:
            at_gauge = self._weighted_levels(weighting, confidence_level)
        else:
            raise DataError(
                f"weighted flows come at the return periods of the {named('regression')}, so ask "
                "for none"
            )
        return emit_warnings(self._site_levels(transfer, at_gauge))

    def write_psf(self, path: PathLike, confidence_level: float = 0.9) -> None:
        """Write a PeakFQ specification to `path`, and its peak file beside it.

        They hold the gauge's own study, without any regression or transfer.
        """
        writer = SpecificationWriter(self._study, confidence(confidence_level))
        writer.attachment().write(path, self._study.intervals.sources)

    def _describe(
        self, return_periods: Numbers | None = None, confidence_level: float = 0.9
    ) -> Document:
        fit = self._study.fit
        weighting, transfer = self._study.adjustments
        gauge = self._listed_levels(return_periods, confidence_level)
        weighted = None if weighting is None else self._weighted_levels(weighting, confidence_level)
        # The weighted flows are those to transfer, since the two curves must not be mixed.
        adopted = gauge if weighted is None else weighted
        aep = _annual_exceedance(gauge.at)
        levels = FloodLevels(
            gauge=gauge,
            variances=fit.variances(aep),
            station_skew_flows=fit.station_skew_flows(aep),
            weighted=weighted,
            site=None if transfer is None else self._site_levels(transfer, adopted),
        )
        document = StudyReport(self._study, levels, self.notes).document()
        breaks = hidden_break(self._case, self._study.intervals, self._study.screening)
        return replace(document, warnings=[*document.warnings, *breaks])

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the flows by return period, with their annual exceedance probability."""
        periods = self._asked(return_periods, aep)
        levels = emit_warnings(self._listed_levels(periods, confidence_level))
        return levels.to_frame().assign(aep=1 / levels.at)

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the flows of the gauge's own curve, in the columns of `Fit.levels_frame`.

        The column design_level is NaN. A design level comes from a posterior distribution, which
        the expected moments algorithm does not give, and under Bulletin 17C the estimate itself is
        the value to design for. See `weighted_level` and `site_level` for the other curves.
        """
        periods = self._asked(return_periods, aep)
        return self._long_frame(self._listed_levels(periods, confidence_level), design=None)

    @_quiet
    def plot(
        self,
        kind: Literal["curve", "return_levels", "years"] = "curve",
        *,
        ax: Axes | None = None,
        confidence_level: float = 0.9,
    ) -> Axes:
        """Draw the frequency curve, or the peaks with their thresholds if the `kind` is "years".

        "return_levels" is another name of "curve".
        """
        if choice(kind, "kind of plot", ("curve", "return_levels", "years")) == "years":
            return years_plot(new_axes(ax), self._study)
        return curve_plot(new_axes(ax), self._study, confidence(confidence_level))


def bulletin17c(
    data: SeriesLike,
    regional_skew: float | None = None,
    regional_skew_mse: float | None = None,
    thresholds: Iterable[Sequence[float | str]] | None = None,
    low_outlier_threshold: float | None = None,
    weighting: Literal["peakfq", "bulletin"] = "peakfq",
    *,
    skew: Literal["station", "weighted", "regional"] | None = None,
    intervals: Mapping[int, Sequence[float | str]] | None = None,
    regulated: bool = False,
    ignore_historic: bool = False,
    since: int | None = None,
    until: int | None = None,
    regional_skew_source: str | None = None,
    drainage_area: float | None = None,
    regression: Regression | None = None,
    site_area: float | None = None,
    area_exponent: float | None = None,
) -> Bulletin17C:
    """Fit log-Pearson III to annual peaks by the United States' Bulletin 17C.

    The fit is by the expected moments algorithm (EMA), after the multiple Grubbs-Beck test.

    Parameters
    ----------
    data : Record, Series, array_like or DataFrame
        The codes of a USGS file, or of a DataFrame from dataretrieval, are honoured. Another
        DataFrame is by year, with the columns lower and upper, and perhaps threshold_lower,
        threshold_upper and historic.
    regional_skew, regional_skew_mse : float
        The region's skew of the logarithms, and its mean square error. They go together.
    thresholds : list of (first year, last year, flow)
        In those years any flood that reached the flow is known. A fourth number is the largest
        flow that could be measured. Any text at the end is the reason, for the report.
    low_outlier_threshold : float
        The peaks under this flow are censored, in place of those that the multiple Grubbs-Beck test
        would find. With 0, none is censored.
    weighting : {"peakfq", "bulletin"}
        The skews are weighted by the rule of PeakFQ from 7.5, or by that of the Bulletin and of
        earlier versions.
    skew : {"station", "weighted", "regional"}
        The skew to use. By default it is "weighted" if there is a regional skew.
    intervals : dict
        By year, the lower and upper flow of a flood that is not known exactly; then any reason.
    regulated : bool
        Keep the regulated and urban peaks (codes 6 and C).
    ignore_historic : bool
        Leave out the historic peaks, which otherwise need a threshold.
    since, until : int
        The first and last water years to use, thresholds and historic peaks included.
    regional_skew_source : str
        The source of the regional skew, which the report names.
    drainage_area : float
        The gauge's drainage area. By default it is that of a WATSTORE file, in square miles.
    regression : dict
        By return period, a regional regression's flow and the variance of its decimal logarithm.
        See `Bulletin17C.weighted_level`.
    site_area, area_exponent : float
        Another site's drainage area, and the power of the ratio of areas that carries the flows
        there. See `Bulletin17C.site_level`.

    Returns
    -------
    Bulletin17C
        The fitted moments, the skews and the low outliers, and the flows with their confidence
        limits.

    References
    ----------
    England, J. F. and others (2019). Guidelines for Determining Flood Flow Frequency, Bulletin 17C.
    US Geological Survey Techniques and Methods, book 4, chapter B5.

    Cohn, T. A., Lane, W. L. and Baier, W. G. (1997). An algorithm for computing moments-based flood
    quantile estimates when historical flood information is available. Water Resources Research
    33(9), 2089-2096.

    Cohn, T. A., Lane, W. L. and Stedinger, J. R. (2001). Confidence intervals for Expected Moments
    Algorithm flood quantile estimates. Water Resources Research 37(6), 1695-1706.

    Cohn, T. A. and others (2013). A generalized Grubbs-Beck test statistic for detecting multiple
    potentially influential low outliers in flood series. Water Resources Research 49(8), 5047-5058.

    Examples
    --------
    >>> import pyhydro as ph
    >>> bulletin17c(ph.example("ocmulgee"), -0.1, 0.3).n
    40
    """
    skews = choose_skews(skew, regional_skew, regional_skew_mse, weighting)
    builder = as_peaks(data, bool(regulated))
    if ignore_historic:
        builder.ignore_historic()
    builder.amend(thresholds, intervals)
    builder.keep_span(since, until)
    if drainage_area is not None:
        drainage_area = positive(drainage_area, "drainage_area")
    elif builder.record is not None:
        drainage_area = origin_of(builder.record).site.drainage_area
    transfer = None
    if site_area is not None or area_exponent is not None:
        transfer = Transfer.of(drainage_area, site_area, area_exponent)
    details = StationDetails(drainage_area, regional_skew_source and str(regional_skew_source))
    builder.notes += _idle_skew_options(skews, skew, regional_skew_source)
    study = Bulletin17C(
        builder.checked(), skews, low_outlier_threshold, details, regression, transfer
    )
    return emit_warnings(study)
