"""Mann-Kendall's test for a trend and Pettitt's for a break: Renard (2016), III.3."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from scipy import special

from pyhydro.base.arguments import (
    Array,
    Integers,
    confidence,
    first_argument,
    floats,
    plain,
    refuse_infinite,
    whole,
)
from pyhydro.base.blocks import run_blocks, shares
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, warn
from pyhydro.base.missing import warn_of_code
from pyhydro.base.native import statistics
from pyhydro.base.tabular import Tabular, frame
from pyhydro.checks.slopes import Slopes
from pyhydro.inference.dependence import autocovariances, midranks
from pyhydro.records import time
from pyhydro.records.door import StationsLike, as_stations

if TYPE_CHECKING:
    import pandas as pd

_FEWEST = 3
#: The level at which a test is said to reject.
LEVEL = 0.05


class TestResult(Tabular):
    __test__ = False

    def to_frame(self) -> pd.DataFrame:
        values = {f.name: getattr(self, f.name) for f in fields(self)}  # type: ignore[arg-type]
        stations = values.pop("_stations", None)
        return frame(
            {name: np.ravel(v) for name, v in values.items() if v is not None}, index=stations
        )


@dataclass(frozen=True)
class MannKendallResult(TestResult):
    """The result of `mann_kendall`.

    Attributes
    ----------
    statistic, pvalue
        Z, and its two-sided p-value.
    s, variance, n
        S, the variance that was used for it, and the number of values.
    slope, slope_lower, slope_upper
        Sen's slope and its confidence limits, if they were asked for.
    """

    statistic: Any
    pvalue: Any
    s: Any
    variance: Any
    n: Any
    slope: Any = None
    _stations: Any = field(default=None, repr=False, compare=False)
    slope_lower: Any = None
    slope_upper: Any = None


@dataclass(frozen=True)
class BreakResult(TestResult):
    """The result of a test for a break.

    Attributes
    ----------
    statistic, pvalue
    position
        The number of values before the break.
    year
        The last year before the break, where the values have years.
    n
        The number of values.
    """

    statistic: Any
    pvalue: Any
    position: Any
    n: Any
    year: Any = None
    _stations: Any = field(default=None, repr=False, compare=False)


class PettittResult(BreakResult):
    """That of Pettitt's test, whose statistic is a whole number."""


_Break = TypeVar("_Break", bound=BreakResult)


class Series:
    """The rows to test, and their times in years where those are known."""

    def __init__(self, data: Any, axis: int | None) -> None:
        self.stations = as_stations(data, axis, squeeze=True)
        self.rows = floats(self.stations.rows)
        self.shape = self.stations.shape
        records = self.stations.records or ()
        if "series" in {self.stations.description.kind, *(record.kind for record in records)}:
            text = "the test assumes independent values; take annual values from this series first"
            warn(Doubt(Code.DEPENDENT_VALUES, text))
        if not self.shape:
            refuse_infinite(self.rows[0])
        warn_of_code(self.rows)

    def times(self, i: int) -> Array:
        """In years where those are known, and otherwise in steps. Padding has no time."""
        index = self.stations.index_of(i)
        width = self.rows.shape[1]
        if index is None:
            return np.arange(width, dtype=float)
        return np.pad(time.times_in(index), (0, width - len(index)), "edge")

    def years_at(self, places: Array) -> Any:
        """The year at each row's place, counted from 1; None if no row has years."""
        found = np.full(len(places), np.nan)
        index = None
        years = None
        for i in (
            np.flatnonzero(places > 0).tolist() if self.stations.index_of(0) is not None else ()
        ):
            if (own := self.stations.index_of(i)) is not index:
                index = own
                years = None if own is None else time.years_in(own)
            found[i] = np.nan if years is None else years[int(places[i]) - 1]
        return None if np.isnan(found).all() else self.shaped(found, True)

    def run(self, work: Callable[..., Any], columns: int, workers: int) -> list[Array]:
        """`work` takes the arguments of a rank kernel. The last column returned is the count."""
        out = np.full((columns + 1, len(self.rows)), np.nan)
        out[-1] = 0

        @np.errstate(all="ignore")
        def block(part: slice) -> None:
            rows = np.ascontiguousarray(self.rows[part])
            sizes = (~np.isnan(rows)).sum(axis=1)
            usable = (sizes >= _FEWEST) & ~np.isinf(rows).any(axis=1)
            out[:-1, part] = np.where(usable, work(rows.T, rows.argsort(axis=1).T, sizes), np.nan)
            out[-1, part] = sizes

        if self.rows.shape[1]:
            workers = whole(workers, "workers", 1, 1024)
            run_blocks(block, shares(len(self.rows), self.rows.shape[1], workers), workers)
        need = f"the test needs at least {_FEWEST} values, all finite"
        if failed := int(np.isnan(out[0]).sum()):
            if not self.shape:
                raise DataError(f"{need}; the series has {out[-1, 0]:.0f}")
            text = f"{failed:,} of {len(self.rows):,} series give NaN: {need}"
            warn(Doubt(Code.NO_RESULT, text))
        given = sum(map(len, self.stations.records)) if self.stations.records else self.rows.size
        if missing := given - int(out[-1].sum()):
            text = f"{counted(missing, 'missing value')} left out"
            warn(Doubt(Code.MISSING_VALUES, text))
        return list(out)

    def break_at(
        self,
        kind: type[_Break],
        statistic: Any,
        pvalue: Array,
        position: Array,
        last: Array,
        n: Array,
    ) -> _Break:
        """`last` is each row's place before the break, missing values counted."""
        counts = self.shaped(position, True), self.shaped(n, True)
        return kind(
            statistic, self.shaped(pvalue), *counts, self.years_at(last), self.stations.names
        )

    def shaped(self, column: Array, count: bool = False) -> Any:
        return int(column[0]) if count and not self.shape else plain(column.reshape(self.shape))


def _inflation(x: Array, times: Array, slope: float) -> float:
    """Hamed and Rao's (1998) factor on the variance of S, never below one.

    Their sum takes the significant autocorrelations of the ranks of the detrended series. Those
    are too few and too low in a short series, so the sum is also taken for a first-order process,
    with its lag-one value corrected for the bias of detrending; the larger factor is used.
    """
    covariances = autocovariances(midranks((x - slope * (times - times[0]))[~np.isnan(x)]))
    if covariances[0] <= 0:
        return 1.0
    n = float(len(covariances))
    rho = covariances[1:] / covariances[0]
    lags = np.arange(1, n)
    weights = (n - lags) * (n - lags - 1) * (n - lags - 2) / (n * (n - 1) * (n - 2))
    significant = np.where(np.abs(rho) > 1.959964 / n**0.5, rho, 0)
    first_order = np.clip((n * rho[0] + 2) / max(n - 4, 1), 0, 1) ** lags
    return float(1 + 2 * max(weights @ significant, weights @ first_order))


def mann_kendall(
    x: StationsLike | None = None,
    *,
    slope: bool = False,
    autocorrelation: bool = False,
    axis: int | None = None,
    workers: int = 1,
    confidence_level: float | None = 0.9,
    data: StationsLike | None = None,
) -> MannKendallResult:
    """Tests for a monotonic trend, allowing for ties.

    Parameters
    ----------
    x, data : Record, Series or array_like; or a DataFrame, DataArray, list or dict of several
        Missing values are left out, with a warning. A constant series gives a p-value of 1.
    slope : bool
        Also give Sen's slope: for each year if x has years or dates, otherwise for each step.
    autocorrelation : bool
        Widen the variance for serial dependence, after Hamed and Rao (1998).
    axis : int
        The axis of time: by default a DataFrame's rows, a DataArray's time, or else the last.
    workers : int
        Threads to share many series among.
    confidence_level : float or None
        Of the confidence limits of Sen's slope. They widen with `autocorrelation`.

    Examples
    --------
    >>> mann_kendall([1, 3, 2, 5, 4, 6]).s
    11
    """
    x = first_argument(x, "x", data)
    series = Series(x, axis)
    s, variance, n = series.run(statistics.kendall, 2, workers)
    slopes = np.full(len(s), np.nan)
    ends = np.full((2, len(s)), np.nan)
    level = None if confidence_level is None or not slope else confidence(confidence_level)
    if slope or autocorrelation:
        shared = None if series.stations.records else series.times(0)
        for i in np.flatnonzero(~np.isnan(s)).tolist():
            times = series.times(i) if shared is None else shared
            pairs = Slopes(series.rows[i], times)
            slopes[i] = pairs.median()
            if autocorrelation:
                variance[i] *= _inflation(series.rows[i], times, slopes[i])
            if level:
                ends[:, i] = pairs.limits(variance[i], level)
    z = (s - np.sign(s)) / np.sqrt(np.maximum(variance, 1e-300))
    return MannKendallResult(
        series.shaped(z),
        series.shaped(2 * special.ndtr(-np.abs(z))),
        series.shaped(s, True),
        series.shaped(variance),
        series.shaped(n, True),
        series.shaped(slopes) if slope else None,
        series.stations.names,
        *(map(series.shaped, ends) if level else ()),
    )


def pettitt(
    x: StationsLike | None = None,
    *,
    axis: int | None = None,
    workers: int = 1,
    data: StationsLike | None = None,
) -> PettittResult:
    """Tests for one break at an unknown date. The arguments are those of `mann_kendall`.

    Examples
    --------
    >>> import pyhydro
    >>> pettitt(pyhydro.example("nile")).year
    1898
    """
    x = first_argument(x, "x", data)
    series = Series(x, axis)

    def work(rows: Array, order: Integers, sizes: Integers) -> tuple[Any, ...]:
        largest, last = statistics.pettitt(rows, order, sizes)
        before = (~np.isnan(rows) & (np.arange(len(rows))[:, None] < last)).sum(axis=0)
        return largest, before, last

    largest, position, last, n = series.run(work, 3, workers)
    with np.errstate(invalid="ignore"):
        pvalue = np.minimum(1.0, 2 * np.exp(-6 * largest**2 / (n**3 + n**2)))
    return series.break_at(PettittResult, series.shaped(largest, True), pvalue, position, last, n)
