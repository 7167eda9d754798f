"""`bulletin17c` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.bulletin17c import doubts as checking
from pyhydro.analyses.bulletin17c import outliers
from pyhydro.analyses.bulletin17c.data import as_peaks
from pyhydro.analyses.bulletin17c.model import Skews, expected_moments
from pyhydro.analyses.bulletin17c.perception import Ledger
from pyhydro.analyses.bulletin17c.regression import Transfer, Weighting
from pyhydro.analyses.bulletin17c.report import PERIODS, FloodStudy, Particulars
from pyhydro.analyses.bulletin17c.site_report import Beyond
from pyhydro.base.arguments import Numbers, Reals, choice, confidence, floats, plain, positive, real
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.checks.doubts.review import (
    review_levels,
)
from pyhydro.framework.result import ResultByPeriod, emit_warnings
from pyhydro.inference.intervals import Interval
from pyhydro.records.door import SeriesLike
from pyhydro.records.periods import tail_probability
from pyhydro.records.record import origin_of
from pyhydro.report.document import Document
from pyhydro.report.files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Regression = Mapping[float, Sequence[float]]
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
    def __init__(
        self,
        peaks: Ledger,
        skews: Skews,
        low_outlier_threshold: float | None,
        particulars: Particulars | None = None,
        regression: Regression | None = None,
        transfer: Transfer | None = None,
    ) -> None:
        table = peaks.checked()
        given = low_outlier_threshold
        if given is not None and (given := real(given, "low_outlier_threshold")) < 0:
            raise DataError(f"{named('low_outlier_threshold')} is a flow, and cannot be {given:g}")
        screen = outliers.screen(table, given)
        fit = expected_moments(table, screen, skews)
        self._case = checking.case_of(table, fit)
        beyond = Beyond(None if regression is None else Weighting.of(fit, regression), transfer)
        super().__init__(self._case, [*checking.doubts(table, fit), *beyond.doubts()])
        self.notes = [*peaks.notes, *checking.notes(fit)]
        self._study = FloodStudy(
            table, screen, fit, self.notes, particulars or Particulars(), beyond
        )
        self.params = self._study.params
        self.skews = self._study.skews
        self.n = len(table.years)
        self.low_outliers = int(self._study.moments.low.sum())
        self.low_outlier_threshold: float | None = screen.threshold or None

    @property
    def years(self) -> pd.DataFrame:
        """The intervals and thresholds, as entered and as used; the low outliers; the plotting
        positions; and the reasons that were given."""
        return self._study.years.copy()

    @_quiet
    def _levels(self, periods: Numbers | None, level: float) -> Interval:
        at = np.array(floats(PERIODS if periods is None else periods, "the return periods"))
        rows = self._study.moments.levels(tail_probability(at, 1.0).ravel(), confidence(level))
        flowing = rows[:, rows[0] != 0]
        failed = Doubt(
            Code.FAILED_LIMIT, "the confidence limits cannot be computed for this record"
        )
        doubts = [failed] if np.isnan(flowing).any() else []
        # The Bulletin itself lists floods up to 500 years, from any record.
        doubts += review_levels(self._case, at[at > max(PERIODS)], rows[0], self.n)
        estimate, lower, upper = (plain(row.reshape(at.shape)) for row in rows)
        return Interval(plain(at), estimate, lower, upper, level, "cohn", tuple(doubts))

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
        return emit_warnings(self._levels(periods, confidence_level))

    @_quiet
    def variance(
        self, return_periods: Numbers | None = None, *, aep: Numbers | None = None
    ) -> Reals:
        """The variance of the decimal logarithm of each flow. It is NaN where the flow is zero."""
        at = np.array(floats(self._needed(return_periods, aep), "the return periods"))
        found = self._study.moments.variances(tail_probability(at, 1.0).ravel())
        variances: Reals = plain(found.reshape(at.shape))
        return variances

    def weighted_level(self, confidence_level: float = 0.9) -> Interval:
        """The flows weighted with the study's `regression`, at its return periods."""
        if self._study.beyond.weighting is None:
            raise DataError(f"this study was given no {named('regression')}")
        return self._study.beyond.weighted(confidence(confidence_level))

    def site_level(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> Interval:
        """The flows at the site of the study's `site_area`. With a `regression` they are the
        weighted ones, at its return periods. The limits leave out the error of the transfer."""
        beyond = self._study.beyond
        if beyond.transfer is None:
            raise DataError(f"this study was given no {named('site_area')}")
        asked = self._asked(return_periods, aep)
        if beyond.weighting and asked is not None:
            raise DataError(
                f"weighted flows come at the return periods of the {named('regression')}, so ask "
                "for none"
            )
        return emit_warnings(beyond.transferred(self._levels(asked, confidence_level)))

    def write_psf(self, path: PathLike, confidence_level: float = 0.9) -> None:
        """Writes a PeakFQ specification to `path`, and its peak file beside it.

        They hold the gauge's own study, without any regression or transfer.
        """
        record = self._study.table.origin.record
        sources = [record.source] if record is not None and record.source else []
        self._study.specification(confidence(confidence_level)).write(path, sources)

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
        levels = emit_warnings(self._listed(asked, confidence_level))
        return levels.to_frame().assign(aep=1 / levels.at)

    @_quiet
    def plot(
        self, kind: str = "curve", *, ax: Axes | None = None, confidence_level: float = 0.9
    ) -> Axes:
        """Draws the `kind` "curve", the frequency curve; or "years", the peaks and thresholds."""
        if choice(kind, "kind of plot", ("curve", "years")) == "years":
            return self._study.plots.years(new_axes(ax))
        return self._study.plots.curve(new_axes(ax), confidence(confidence_level))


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
    thresholds: Iterable[Sequence[float | str]] | None = None,
    low_outlier_threshold: float | None = None,
    weighting: str = "peakfq",
    *,
    skew: str | None = None,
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
    """Fits log-Pearson III to annual peaks by the United States' Bulletin 17C.

    The fit is by the expected moments algorithm (EMA), after the multiple Grubbs-Beck test.

    Parameters
    ----------
    data : Record, Series, array_like or DataFrame
        The codes of a USGS file, or of a DataFrame from dataretrieval, are honoured. Another
        DataFrame is by year, with the columns lower and upper, and perhaps threshold_lower,
        threshold_upper and historic.
    regional_skew, regional_skew_mse : float
    thresholds : list of (first year, last year, flow)
        In those years any flood that reached the flow is known. A fourth number is the largest
        flow that could be measured. Any text at the end is the reason, for the report.
    low_outlier_threshold : float
        Replaces the multiple Grubbs-Beck test; 0 censors nothing.
    weighting : {"peakfq", "bulletin"}
        The rule of PeakFQ from 7.5, or that of the Bulletin and earlier versions.
    skew : {"station", "weighted", "regional"}
        By default "weighted" if there is a regional skew.
    intervals : dict
        By year, the lower and upper flow of a flood that is not known exactly; then any reason.
    regulated : bool
        Keep the regulated and urban peaks (codes 6 and C).
    ignore_historic : bool
        Leave out the historic peaks, which otherwise need a threshold.
    since, until : int
        The first and last water years to use, thresholds and historic peaks included.
    regional_skew_source : str
        For the report.
    drainage_area : float
        That of the gauge; by default, that of a WATSTORE file, in square miles.
    regression : dict
        By return period, a regional regression's flow and the variance of its decimal logarithm.
        See `Bulletin17C.weighted_level`.
    site_area, area_exponent : float
        Another site's drainage area, and the power of the ratio of areas that carries the flows
        there. See `Bulletin17C.site_level`.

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
    if drainage_area is not None:
        drainage_area = positive(drainage_area, "drainage_area")
    elif peaks.record is not None:
        drainage_area = origin_of(peaks.record).site.drainage_area
    transfer = None
    if site_area is not None or area_exponent is not None:
        transfer = Transfer.of(drainage_area, site_area, area_exponent)
    particulars = Particulars(drainage_area, regional_skew_source and str(regional_skew_source))
    return emit_warnings(
        Bulletin17C(peaks, skews, low_outlier_threshold, particulars, regression, transfer)
    )
