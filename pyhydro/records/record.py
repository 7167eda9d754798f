"""A station's series, with what is known about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro._arguments import Array, positive, real, vector, whole
from pyhydro._errors import DataError
from pyhydro._messages import counted, listed
from pyhydro._missing import warn_of_code
from pyhydro._tabular import Tabular
from pyhydro.records import sampling
from pyhydro.records.censored import Censored
from pyhydro.records.units import FLOW_UNITS

if TYPE_CHECKING:
    import pandas as pd


def _no_history() -> pd.Series:
    import pandas as pd

    return pd.Series([], dtype=float, index=pd.Index([], dtype=int, name="year"))


@dataclass(frozen=True, repr=False, eq=False)
class Record(Tabular):
    """A series from a gauge. `read` makes one from a file; ``Record(series)`` from pandas.

    Attributes
    ----------
    series : pandas.Series
        The systematic record, by date, year or position. NaN is missing.
    unit, name : str or None
    notes : list of str
        Everything that was left out or assumed on the way here.
    historical : pandas.Series
        Floods from outside the systematic record, by year.
    extreme : {"high", "low"}
        The tail that `fit` takes return levels from.
    events_per_year : float or None
        The rate of peaks over a threshold, and None for any other series.
    threshold : float or None
        Their threshold.
    dates : pandas.Series or None
        When each value of an annual series occurred, where that is known.
    source : str or None
        The file that it was read from.
    """

    series: pd.Series
    unit: str | None = None
    name: str | None = None
    notes: list[str] = field(default_factory=list)
    historical: pd.Series = field(default_factory=_no_history)
    extreme: str = "high"
    events_per_year: float | None = None
    threshold: float | None = None
    dates: pd.Series | None = None
    source: str | None = None

    def __post_init__(self) -> None:
        import pandas as pd

        index = self.series.index if isinstance(self.series, pd.Series) else None
        series = pd.Series(vector(self.series), index=sampling.time_index(index), copy=True)
        series.name = getattr(self.series, "name", None)
        if sampling.years_of(series) is not None:
            series = series.sort_index(kind="stable")
        object.__setattr__(self, "series", series)

    def __len__(self) -> int:
        return len(self.series)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.series, dtype=dtype)

    def __repr__(self) -> str:
        parts = self.name, counted(int(self.series.count()), "value"), self._span(), self.unit
        return f"<Record {', '.join(filter(None, parts))}>"

    def _span(self) -> str | None:
        index = self.series.dropna().index
        if not len(index) or sampling.years_of(self.series) is None:
            return None
        if sampling.is_dated(self.series):
            return f"{index[0].date()} to {index[-1].date()}"
        return f"{index.min()} to {index.max()}"

    def _is_continuous(self) -> bool:
        """Whether this is a hydrograph, from which extremes have yet to be taken."""
        return self.events_per_year is None and sampling.is_subannual(self.series)

    def to_frame(self) -> pd.DataFrame:
        table = self.series.to_frame(f"value ({self.unit})" if self.unit else "value")
        return table if self.dates is None else table.assign(date=self.dates)

    def _annual(
        self, extreme: str, year_start: int, window: int, max_missing: float, monthly: bool = False
    ) -> Record:
        year_start, window = whole(year_start, "year_start", 1, 12), whole(window, "window", 1, 366)
        if not 0 <= real(max_missing, "max_missing") < 1:
            raise DataError(
                f"max_missing is a fraction of the year from 0 to below 1, not {max_missing:g}"
            )
        if not self._is_continuous():
            known = self.extreme == "low" or self.dates is not None
            if window > 1 or monthly or self.events_per_year or (known and self.extreme != extreme):
                raise DataError(
                    "this needs a dated series with several values a year, such as daily flows; "
                    "this record is already a sample of extremes"
                )
            return replace(self, extreme=extreme)
        warn_of_code(self.series)
        series, dates, notes = sampling.annual_extremes(
            self.series, extreme == "high", year_start, window, max_missing, monthly
        )
        if extreme == "high" and self.unit in FLOW_UNITS and "daily values" in notes[0]:
            notes.append("Daily mean flows are lower than the instantaneous peaks of those days.")
        return replace(self, series=series, dates=dates, notes=self.notes + notes, extreme=extreme)

    def annual_maxima(
        self, year_start: int = 1, *, window: int = 1, max_missing: float = 0.1
    ) -> Record:
        """The largest value of each year. A record that is already annual comes back as it is.

        Parameters
        ----------
        year_start : int
            The first month of the water year. The year is named after the calendar year that
            holds most of it: October 1990 starts 1991.
        window : int
            Take means over this many days first.
        max_missing : float
            A year that lacks more than this fraction is left out, and listed in the notes.
        """
        return self._annual("high", year_start, window, max_missing)

    def annual_minima(
        self, year_start: int = 1, *, window: int = 1, max_missing: float = 0.1
    ) -> Record:
        """As annual_maxima, for low flows: ``window=7`` gives the sample of 7Q10 or VCN7."""
        return self._annual("low", year_start, window, max_missing)

    def monthly_minima(self, year_start: int = 1, *, max_missing: float = 0.1) -> Record:
        """The lowest monthly mean of each year (QMNA). Each month must meet max_missing."""
        return self._annual("low", year_start, 1, max_missing, monthly=True)

    def peaks_over_threshold(
        self,
        per_year: float | None = None,
        *,
        threshold: float | None = None,
        separation: float = 7,
    ) -> Record:
        """Independent peaks, with their rate. Give either a mean number a year or a threshold.

        A peak is the highest value within `separation` days on each side, and the flow must fall
        below two thirds of it, counted from the record's minimum, before any higher value.
        """
        if (per_year is None) == (threshold is None):
            raise DataError("give either per_year or threshold")
        if not self._is_continuous():
            raise DataError("peaks need a dated series with several values a year")
        warn_of_code(self.series)
        peaks, level, rate, note = sampling.independent_peaks(
            self.series,
            None if per_year is None else positive(per_year, "per_year"),
            None if threshold is None else real(threshold, "threshold"),
            positive(separation, "separation"),
        )
        return replace(
            self, series=peaks, notes=[*self.notes, note], events_per_year=rate, threshold=level
        )

    def with_history(self, since: int, threshold: float, floods: Any = None) -> Censored:
        """Says that since this year, only the known floods reached this threshold.

        Each year from then to the record's end that has no gauged value counts as below the
        threshold, except for the floods: `historical` by default, or a list of values, or a
        mapping from year to value. Fit the result by "ml" or "bayes".
        """
        import pandas as pd

        years = sampling.years_of(self.series)
        if years is None or self._is_continuous() or self.events_per_year or self.extreme == "low":
            raise DataError("a history needs annual maxima with their years; see annual_maxima()")
        gauged, threshold = self.series.notna().to_numpy(), real(threshold, "threshold")
        # A dated maximum may fall in the same calendar year as the next one: count, not match.
        end = int(years[gauged].max(initial=0))
        since = whole(since, "since", -10000, end)
        ungauged = max(end - since + 1 - int((years[gauged] >= since).sum()), 0)
        known = self.historical if floods is None else floods
        known = pd.Series(known) if isinstance(known, Mapping) else known
        values, notes = vector(known, "the historical floods"), []
        if isinstance(known, pd.Series) and (when := sampling.years_of(known, True)) is not None:
            unfit = (when > end) | (np.isin(when, years[gauged]) & (floods is not None))
            if unfit.any():
                raise DataError(
                    f"historical floods must fall in ungauged years up to {end}, unlike those of "
                    f"{listed(when[unfit])}"
                )
            if (early := when < since).any():
                notes.append(f"Historical floods before {since} left out: {listed(when[early])}.")
            values = values[~early]
        if np.isnan(values).any():
            raise DataError("a historical flood has no value; use Censored to give its bounds")
        if small := int((values < threshold).sum()):
            notes.append(f"{counted(small, 'historical flood')} under the threshold count as such.")
        values = values[values >= threshold]
        if len(values) > ungauged:
            raise DataError(f"{len(values)} floods cannot fit in {ungauged} ungauged years")
        result = Censored.from_history(self.series[gauged], ungauged, threshold, values)
        told = (
            f"History: of {counted(ungauged, 'ungauged year')} from {since} to {end}, "
            f"{len(values)} reached {threshold:g} and the rest are taken to have stayed below it."
        )
        result.notes, result._source = (told, *notes), self
        return result
