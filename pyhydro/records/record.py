"""A station's series, with what is known about it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, Numbers, choice, positive, real, vector
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, printable, warn
from pyhydro.base.missing import warn_of_code
from pyhydro.base.tabular import Tabular
from pyhydro.base.wording import either, named, option
from pyhydro.records import forms, history, sampling, time
from pyhydro.records.annual import Rules
from pyhydro.records.censored import Censored
from pyhydro.records.origin import Origin
from pyhydro.records.time import ALL_MONTHS, Moment, Span, season
from pyhydro.records.units import FLOW_UNITS, spell_unit

if TYPE_CHECKING:
    import pandas as pd


def _no_history() -> pd.Series:
    import pandas as pd

    return pd.Series([], dtype=float, index=pd.Index([], dtype=int, name="year"))


_UNKNOWN = Origin()


@dataclass(frozen=True, repr=False, eq=False)
class Record(Tabular):
    """A series from a gauge. `read` makes one from a file; ``Record(series)`` from a
    Series, a DataFrame or DataArray of one station, a mapping from year to value, or an array.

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
    quantity : str or None
        What the values are, such as "3-day total", where they are not the gauge's own.
    """

    series: pd.Series
    unit: str | None = None
    name: str | None = None
    notes: list[str] = field(default_factory=list)
    historical: pd.Series = field(default_factory=_no_history)
    extreme: str = ""
    events_per_year: float | None = None
    threshold: float | None = None
    dates: pd.Series | None = None
    source: str | None = None
    quantity: str | None = None
    _origin: Origin = _UNKNOWN

    def __post_init__(self) -> None:
        import pandas as pd

        if isinstance(given := self.series, Record):
            for name in (f.name for f in fields(self)[1:]):
                own = getattr(self, name)
                if own is None or own is _UNKNOWN or (hasattr(own, "__len__") and not len(own)):
                    self._set(**{name: getattr(given, name)})
            given = given.series
        labelled = forms.one_series(given)
        if labelled is None:
            series = pd.Series(vector(given), copy=True)
            attrs = {}
        else:
            series = pd.Series(vector(labelled), time.time_index(labelled.index), copy=True)
            series.name = labelled.name
            attrs = {"calendar": time.calendar_of(labelled.index)} | labelled.attrs
        if time.has_time(series.index) and not series.index.is_monotonic_increasing:
            series = series.sort_index(kind="stable")
        self._set(series=series)
        self._inherit(attrs)
        self._set(extreme=choice(self.extreme or "high", "extreme", ("high", "low")))
        if self.events_per_year is not None:
            self._set(events_per_year=positive(self.events_per_year, "events_per_year"))
        series.attrs = self._marks(attrs.get("calendar"))

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _marks(self, calendar: str | None) -> dict[str, Any]:
        """What the series takes along when a user slices it, and brings it back."""
        marks: dict[str, Any] = {"calendar": calendar} if calendar else {}
        if self.extreme == "low":
            marks |= {"extreme": "low", "positive": bool(self.series.max() > 0)}
        if self.events_per_year:
            marks["events"] = [
                self.events_per_year,
                self.threshold,
                len(self),
                float(self.series.sum()),
            ]
        return marks

    def _inherit(self, attrs: dict[str, Any]) -> None:
        """Values that were changed in a way that alters their meaning only remember the loss."""
        if self.unit is None and (unit := attrs.get("units")):
            self._set(unit=spell_unit(str(unit)) or str(unit))
        self._set(quantity=self.quantity or attrs.get("quantity"))
        lost = None
        if not self.extreme and attrs.get("extreme") == "low":
            if attrs.get("positive") and self.series.min() < 0 and self.series.max() <= 0:
                lost = "extreme"
            else:
                self._set(extreme="low")
        if self.events_per_year is None and isinstance(events := attrs.get("events"), list):
            if events[2:] == [len(self), float(self.series.sum())]:
                self._set(events_per_year=events[0], threshold=events[1])
            else:
                lost = "events_per_year"
        if lost:
            self._set(_origin=replace(self._origin, lost=lost))

    def __len__(self) -> int:
        return len(self.series)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.series, dtype=dtype)

    def __repr__(self) -> str:
        parts = self.name, counted(int(self.series.count()), "value"), self._span(), self.unit
        return printable(f"<Record {', '.join(filter(None, parts))}>")

    @property
    def warnings(self) -> list[str]:
        """The doubts that reading and sampling raised. A fit repeats them."""
        return [*self._origin.read, *self._origin.doubts(self.series, self.extreme)]

    def _span(self) -> str | None:
        index = self.series.dropna().index
        if not len(index) or not time.has_time(self.series.index):
            return None
        if time.is_dated(index):
            return f"{index[0].date()} to {index[-1].date()}"
        return f"{index.min()} to {index.max()}"

    def _is_continuous(self) -> bool:
        """Whether this is a hydrograph, from which extremes have yet to be taken."""
        return self.events_per_year is None and time.is_subannual(self.series.index)

    def to_frame(self) -> pd.DataFrame:
        table = self.series.to_frame(f"value ({self.unit})" if self.unit else "value")
        return table if self.dates is None else table.assign(date=self.dates)

    def _told(self) -> Record:
        for message in self._origin.doubts(self.series, self.extreme):
            warn(message)
        return self

    def between(self, since: Moment = None, until: Moment = None) -> Record:
        """The part of the record in a span. It keeps its unit and tail; peaks get their new rate.

        Parameters
        ----------
        since, until : int, str or date
            Years or dates, both included. None leaves that side open. On annual values a year is
            the sample's own, and on a dated series the calendar's.

        Examples
        --------
        >>> import pyhydro
        >>> len(pyhydro.example("nile").between(1899, None))
        72
        """
        span = Span.of(since, until)
        origin = self._origin
        if not span.text:
            return self
        if not time.has_time(self.series.index):
            raise DataError("a span needs values that have their years or dates")
        inside = span.holds(self.series.index, self.dates)
        series = self.series[inside]
        if not series.count():
            raise DataError(f"the record runs from {self._span()}, and has no value {span.text}")
        note = f"Kept the span {span.text}: {series.count():,} of {self.series.count():,} values."
        origin = replace(origin, cut=self.series[~inside].dropna() if not inside.all() else None)
        if origin.left_out is not None:
            years = replace(span, in_years=True).holds(origin.left_out.index)
            origin = replace(origin, left_out=origin.left_out[years])
        if origin.annual is not None:
            origin = replace(origin, annual=origin.annual[span.holds(origin.annual.index)])
        rate = self.events_per_year
        if origin.exposure is not None:
            origin = replace(
                origin, exposure=(exposure := origin.exposure.between(span.first, span.end))
            )
            rate = exposure.rate(series.index.to_numpy())
        note += f" The rate is taken as {rate:.3g} a year." if rate else ""
        return replace(
            self,
            series=series,
            dates=None if self.dates is None else self.dates[self.dates.index.isin(series.index)],
            historical=self.historical[
                Span.of(None, time.years_in(series.index)[-1]).holds(self.historical.index)  # type: ignore[index]
            ],
            notes=[*self.notes, note],
            events_per_year=rate,
            _origin=origin,
        )

    def _annual(self, rules: Rules) -> Record:
        extreme = "high" if rules.high else "low"
        if not self._is_continuous():
            known = self.extreme == "low" or self.dates is not None
            asked = rules.quantity or rules.months != ALL_MONTHS or self.events_per_year
            if asked or (known and self.extreme != extreme):
                raise DataError(
                    "this needs a dated series with several values a year, such as daily flows; "
                    "this record is already a sample of extremes"
                )
            if not time.has_time(self.series.index) and len(self) > time.MOST_YEARS:
                warn(time.undated(len(self)))
            return replace(self, extreme=extreme)
        warn_of_code(self.series)
        series, dates, notes, origin = sampling.annual_extremes(self.series, rules)
        if rules.high and self.unit in FLOW_UNITS and "daily values" in notes[0]:
            notes.append("Daily mean flows are lower than the instantaneous peaks of those days.")
        if rules.high and rules.window > 1 and not rules.total and str(self.unit).startswith("mm"):
            notes.append(f"These are means; for depths of rain, give {option('total', True)}.")
        return replace(
            self,
            series=series,
            dates=dates,
            notes=self.notes + notes,
            extreme=extreme,
            unit=rules.new_unit,
            quantity=rules.quantity,
            _origin=replace(origin, read=self._origin.read),
        )._told()

    def annual_maxima(
        self,
        year_start: int = 1,
        *,
        window: int = 1,
        max_missing: float = 0.1,
        months: Iterable[int] | None = None,
        total: bool = False,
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
        months : sequence of int
            A season: only these months count, for the extreme and for the gaps. If the year would
            start inside the season, it starts with the season instead.
        total : bool
            Take sums over the window in place of means, as for rain.
        """
        return self._annual(
            Rules.of("high", year_start, window, max_missing, months, total, self.unit)
        )

    def annual_minima(
        self,
        year_start: int = 1,
        *,
        window: int = 1,
        max_missing: float = 0.1,
        months: Iterable[int] | None = None,
        total: bool = False,
    ) -> Record:
        """As annual_maxima, for low flows: ``window=7`` gives the sample of 7Q10 or VCN7."""
        return self._annual(
            Rules.of("low", year_start, window, max_missing, months, total, self.unit)
        )

    def monthly_minima(
        self, year_start: int = 1, *, max_missing: float = 0.1, months: Iterable[int] | None = None
    ) -> Record:
        """The lowest monthly mean of each year (QMNA). Each month must meet max_missing."""
        return self._annual(
            Rules.of("low", year_start, 1, max_missing, months, False, self.unit, monthly=True)
        )

    def _peaks(self, separation: Any, trough: Any, months: Any) -> sampling.IndependentPeaks:
        if self.threshold is not None and self._origin.exposure is not None:
            return sampling.IndependentPeaks.again(
                self.series, self.threshold, self._origin, months
            )
        if not self._is_continuous():
            raise DataError("peaks need a dated series with several values a year")
        warn_of_code(self.series)
        return sampling.IndependentPeaks.of(self.series, separation, trough, season(months))

    def _over(self, peaks: sampling.IndependentPeaks, threshold: float) -> Record:
        series, rate, note, origin = peaks.over(threshold)
        series.attrs = {}
        return replace(
            self,
            series=series,
            notes=[*self.notes, note],
            extreme="high",
            events_per_year=rate,
            threshold=threshold,
            _origin=replace(origin, read=self._origin.read),
        )

    def peaks_over_threshold(
        self,
        per_year: float | None = None,
        *,
        threshold: float | None = None,
        separation: float = 7,
        trough: float | None = None,
        months: Iterable[int] | None = None,
    ) -> Record:
        """Independent peaks, with their rate. `pyhydro.thresholds` helps to choose how many.

        Parameters
        ----------
        per_year, threshold : float
            Give one of them: a mean number of peaks a year, or the value that they exceed.
        separation : float
            A peak is the highest value within this many days on each side. With 0, every value
            over the threshold counts.
        trough : float
            Before any higher value, the flow must fall below this share of the peak, counted from
            the base flow: two thirds by default. 1 turns the rule off, as does ``separation=0``.
        months : sequence of int
            Keep the peaks of this season only.
        """
        if (per_year is None) == (threshold is None):
            raise DataError(f"give either {named('per_year')} or {named('threshold')}")
        peaks = self._peaks(separation, trough, months)
        if per_year is not None:
            threshold = peaks.threshold_for(positive(per_year, "per_year"))
        return self._over(peaks, real(threshold, "threshold"))._told()

    def with_history(
        self, since: int, threshold: float, floods: Numbers | Mapping[int, float] | None = None
    ) -> Censored:
        """Says that since this year, only the known floods reached this threshold.

        Each year from then to the record's end that has no gauged value counts as below the
        threshold, except for the floods: `historical` by default, or a list of values, or a
        mapping from year to value. Fit the result by "ml" or "bayes".
        """
        undated = not time.has_time(self.series.index)
        if undated or self._is_continuous() or self.events_per_year or self.extreme == "low":
            advice = either("; see annual_maxima()", "")
            raise DataError(f"a history needs annual maxima with their years{advice}")
        result = history.with_history(
            self.series, self.historical, self._origin, since, threshold, floods
        )
        result._source = self
        return result
