"""A station's series, with what is known about it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.base.arguments import Array, positive, real, vector
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_notes
from pyhydro.base.messages import counted, printable, warn_of
from pyhydro.base.tabular import Tabular
from pyhydro.base.wording import either, named, option
from pyhydro.records import forms, history, marks, sampling, time
from pyhydro.records.annual import Rules
from pyhydro.records.censored import Censored
from pyhydro.records.description import Description, Kind, doubts_about, tail_named
from pyhydro.records.known_floods import FloodsLike
from pyhydro.records.origin import Origin, marked_doubtful
from pyhydro.records.time import ALL_MONTHS, Moment, Span, season
from pyhydro.records.units import Measure, is_rain, measure_of
from pyhydro.records.usgs import frames
from pyhydro.records.usgs.peaks import RecordParts

if TYPE_CHECKING:
    import pandas as pd


@cache
def _empty() -> pd.Series:
    import pandas as pd

    return pd.Series([], dtype=float, index=pd.Index([], dtype=int, name="year"))


def _no_history() -> pd.Series:
    """A view is quicker than a new one."""
    return _empty()[:]


_UNKNOWN = Origin()
_UNDESCRIBED = Description()


@dataclass(frozen=True, repr=False, eq=False)
class Record(Tabular):
    """A series from a gauge. `read` makes one from a file; ``Record(series)`` from a
    Series, a DataFrame or DataArray of one station, a mapping from year to value, or an array. A
    DataFrame of the USGS's package dataretrieval keeps its qualification codes.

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
    kind : {"series", "maxima", "minima", "peaks"}
        What the values are: a series from which extremes have yet to be taken, or those extremes.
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
    #: The attributes above overrule it, so that `dataclasses.replace` keeps the two in step.
    _description: Description = _UNDESCRIBED

    def __post_init__(self) -> None:
        import pandas as pd

        given: Any = self.series
        if isinstance(self.unit, float):
            raise DataError(f"a unit is text such as 'm3/s', or None; not {self.unit!r}")
        if (table := frames.table_in(given)) is not None:
            given = of_parts(frames.parts_in(frames.by_station(table)))
        if isinstance(given, Record):
            self._fill_from(given)
            given = given.series
        labelled = forms.one_series(given)
        attrs = {}
        if labelled is None:
            series = pd.Series(vector(given), copy=True)
        else:
            series = pd.Series(vector(labelled), time.time_index(labelled.index), copy=True)
            series.name = labelled.name
            attrs = dict(labelled.attrs)
            if calendar := time.calendar_of(labelled.index):
                attrs.setdefault("calendar", calendar)
            if clock := time.changing_clock(labelled.index, series.index):
                self._set(_origin=replace(self._origin, clock=clock))
        if time.has_time(series.index) and not series.index.is_monotonic_increasing:
            series = series.sort_index(kind="stable")
        claimed, doubtful = marks.describe_series(series, attrs)
        description = self._described(claimed)
        if not self._origin.estimated and (estimated := marks.estimated_years(attrs)):
            self._set(_origin=replace(self._origin, estimated=estimated))
        series.attrs = marks.for_series(description, series, self._origin.estimated)
        self._set(
            series=series,
            unit=description.unit,
            extreme=description.extreme,
            events_per_year=description.rate,
            threshold=description.threshold,
            quantity=description.quantity,
            _description=description,
        )
        if doubtful:
            self._set(_origin=replace(self._origin, remarks=(marked_doubtful(),)))

    def _set(self, **values: object) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _fill_from(self, other: Record) -> None:
        for name in (f.name for f in fields(self)[1:]):
            own = getattr(self, name)
            empty = hasattr(own, "__len__") and not len(own)
            if own is None or own is _UNKNOWN or own is _UNDESCRIBED or empty:
                self._set(**{name: getattr(other, name)})

    def _described(self, claimed: Description) -> Description:
        """What was given, and failing that what the values say of themselves."""
        known = self._description
        claimed = claimed.stated(self.extreme or None, self.events_per_year)
        threshold = self.threshold
        if self.events_per_year is None and claimed.rate is not None:
            threshold = claimed.threshold
        return replace(
            claimed,
            threshold=threshold,
            year_start=known.year_start or claimed.year_start,
            calendar=claimed.calendar or known.calendar,
            months=known.months,
            exposure=known.exposure,
            unit=claimed.unit if self.unit is None else self.unit,
            quantity=self.quantity or claimed.quantity,
            totals=known.totals,
            tail_stated=False,
            lost=claimed.lost or known.lost,
        )

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> pd.Series:
            """Return the empty history of one of many stations, which is made on its first use."""
            if name != "historical":
                raise AttributeError(
                    f"'Record' object has no attribute {name!r}", name=name, obj=self
                )
            return vars(self).setdefault(name, _no_history())

    def __len__(self) -> int:
        return len(self.series)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.series, dtype=dtype)

    def __repr__(self) -> str:
        parts = self.name, counted(int(self.series.count()), "value"), span_of(self), self.unit
        return printable(f"<Record {', '.join(filter(None, parts))}>")

    @property
    def kind(self) -> Kind:
        return self._description.kind

    @property
    def estimated(self) -> list[int]:
        """The years whose values `pyhydro.extend` estimated from another gauge."""
        return [year for year in self._origin.estimated if year in self.series.index]

    @property
    def warnings(self) -> list[Doubt]:
        """The doubts that reading and sampling raised. A fit repeats them."""
        return [*self._origin.read, *self._origin.doubts(self.series, self._description)]

    def to_frame(self) -> pd.DataFrame:
        table = self.series.to_frame(f"value ({self.unit})" if self.unit else "value")
        if self.estimated:
            table["estimated"] = table.index.isin(self.estimated)
        return table if self.dates is None else table.assign(date=self.dates)

    def _told(self) -> Record:
        warn_of(self._origin.doubts(self.series, self._description))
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
        import pandas as pd

        span = Span.of(since, until, self._description.calendar)
        origin = self._origin
        if not span.text:
            return self
        if not self._description.dated:
            raise DataError("a span needs values that have their years or dates")
        inside = span.holds(self.series.index, self.dates)
        series = self.series[inside]
        if not series.count():
            raise DataError(f"the record runs from {span_of(self)}, and has no value {span.text}")
        note = f"Kept the span {span.text}: {series.count():,} of {self.series.count():,} values."
        origin = origin.with_cut(self.series[~inside].dropna())
        if origin.left_out is not None:
            years = replace(span, in_years=True).holds(origin.left_out.index)
            outside = origin.left_out["value"][~years].dropna()
            origin = replace(origin, left_out=origin.left_out[years]).with_cut(outside)
        if origin.annual is not None:
            origin = replace(origin, annual=origin.annual[span.holds(origin.annual.index)])
        rate = self.events_per_year
        exposure = self._description.exposure
        if exposure is not None:
            exposure = exposure.between(span.first, span.end)
            rate = exposure.rate(series.index.to_numpy())
        note += f" The rate is taken as {rate:.3g} a year." if rate else ""
        years = np.asarray(time.years_in(series.index))
        if origin.extension_span is not None:
            every_year = np.arange(origin.extension_span[0], origin.extension_span[1] + 1)
            kept = every_year[replace(span, in_years=True).holds(pd.Index(every_year, name="year"))]
            doubts = origin.cut_after_extension(kept.min(initial=years[0]), kept.max(initial=0))
            origin = replace(origin, remarks=(*origin.remarks, *doubts))
        return replace(
            self,
            series=series,
            dates=None if self.dates is None else self.dates[self.dates.index.isin(series.index)],
            historical=self.historical[Span.of(None, years[-1]).holds(self.historical.index)],
            notes=[*self.notes, note],
            events_per_year=rate,
            _origin=origin,
            _description=replace(self._description, exposure=exposure),
        )

    def _taken(self, taken: sampling.Taken) -> Record:
        description = replace(taken.description, calendar=self._description.calendar)
        series = taken.series.copy(deep=False)
        series.attrs = {}
        return replace(
            self,
            series=series,
            dates=taken.dates,
            notes=[*self.notes, *taken.notes],
            unit=description.unit or self.unit,
            quantity=description.quantity or self.quantity,
            extreme=description.extreme,
            events_per_year=description.rate,
            threshold=description.threshold,
            _origin=replace(taken.origin, read=self._origin.read, factor=self._origin.factor),
            _description=description,
        )

    def _as_annual(self, rules: Rules) -> Record:
        """Values that are a sample already."""
        extreme = "high" if rules.high else "low"
        known = self.extreme == "low" or self.dates is not None
        asked = rules.quantity or rules.months != ALL_MONTHS or self.events_per_year
        if asked or (known and self.extreme != extreme):
            raise DataError(
                "this needs a dated series with several values a year, such as daily flows; "
                "this record is already a sample of extremes"
            )
        warn_of(doubts_about(replace(self._description, lost=None), len(self)))
        notes = idle_notes(
            "The values are already a sample",
            year_start=rules.year_start not in (1, self._description.year_start),
            max_missing=rules.max_missing != Rules.of(extreme).max_missing,
        )
        return replace(self, extreme=extreme, notes=list(dict.fromkeys([*self.notes, *notes])))

    def _annual(self, rules: Rules) -> Record:
        refuse_empty(self)
        if self.kind != "series":
            return self._as_annual(rules)
        calendar = self._description.calendar
        record = in_standard_time(self) if rules.minutes else self
        taken = sampling.annual_extremes(record.series, rules, calendar)
        if rules.high and record._origin.cut is not None:
            cut = sampling.maxima_of_cut(record._origin.cut, rules, calendar, record.series)
            taken = taken._replace(origin=taken.origin.with_cut(cut))
        if self._origin.daily_peaks:
            taken = taken._replace(origin=replace(taken.origin, of_daily_values=False))
        if rules.high and taken.origin.of_daily_values and measure_of(self.unit) is Measure.FLOW:
            taken.notes.append(
                "Daily mean flows are lower than the instantaneous peaks of those days."
            )
        if (
            rules.high
            and (rules.window > 1 or rules.minutes)
            and not rules.total
            and is_rain(self.unit)
        ):
            taken.notes.append(
                f"These are means; for depths of rain, give {option('total', True)}."
            )
        return record._taken(taken)._told()

    def annual_maxima(
        self,
        year_start: int = 1,
        *,
        window: int | str = 1,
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
        window : int or str
            Take means over this many days first. One such as "15min" or "6h" slides step by step.
        max_missing : float
            A year that lacks more than this fraction of its days, or of its windows, is left out
            and listed in the notes.
        months : sequence of int
            A season: only these months count, for the extreme and for the gaps. If the year would
            start inside the season, it starts with the season instead. A season inside one
            calendar year belongs to that year.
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
        window: int | str = 1,
        max_missing: float = 0.1,
        months: Iterable[int] | None = None,
        total: bool = False,
    ) -> Record:
        """The smallest value of each year. With ``window=7`` that is the sample of a 7Q10 or VCN7.

        `year_start`, `window`, `max_missing`, `months` and `total` are as in `annual_maxima`.
        """
        return self._annual(
            Rules.of("low", year_start, window, max_missing, months, total, self.unit)
        )

    def monthly_minima(
        self, year_start: int = 1, *, max_missing: float = 0.1, months: Iterable[int] | None = None
    ) -> Record:
        """The lowest monthly mean of each year (QMNA).

        `year_start` and `months` are as in `annual_maxima`. Each month must meet `max_missing`.
        """
        return self._annual(
            Rules.of("low", year_start, 1, max_missing, months, False, self.unit, monthly=True)
        )

    def peaks_over_threshold(
        self,
        per_year: float | None = None,
        *,
        threshold: float | None = None,
        separation: float | None = None,
        trough: float | None = None,
        months: Iterable[int] | None = None,
    ) -> Record:
        """Independent peaks over a threshold (POT), or partial duration series, with their rate.

        `pyhydro.thresholds` helps to choose how many.

        Parameters
        ----------
        per_year, threshold : float
            Give one of them: a mean number of peaks a year, or the value that they exceed.
        separation : float
            A peak is the highest value within this many days on each side: 7 by default. With 0,
            every value over the threshold counts. A sample of peaks keeps its own, unless you give
            a longer one.
        trough : float
            Before any higher value, the flow must fall below this share of the peak, counted from
            the base flow: two thirds by default. 1 turns the rule off, as does ``separation=0``.
        months : sequence of int
            Keep the peaks of this season only.
        """
        if (per_year is None) == (threshold is None):
            raise DataError(f"give either {named('per_year')} or {named('threshold')}")
        peaks = independent_peaks(self, separation, trough, months)
        if per_year is not None:
            threshold = peaks.threshold_for(positive(per_year, "per_year"))
        return peaks_over(self, peaks, real(threshold, "threshold"))._told()

    def with_history(
        self, since: int, threshold: float, floods: FloodsLike | None = None
    ) -> Censored:
        """Return the record with a period in which only the known floods reached a threshold.

        Fit the result by "ml" or "bayes". Its own `Censored.with_history` adds another period.

        Parameters
        ----------
        since : int
            The first year of the period, which lasts to the record's end, or to the next period.
        threshold : float
            Each ungauged year counts as below this, unless a flood is known for it.
        floods : list or dict
            By default, `historical`. A dict is by year. Each flood is a value, or a pair of bounds
            such as ``(threshold, inf)``. They must include any that `between` cut from the record.
        """
        if not self._description.dated or self.kind != "maxima" or self.events_per_year:
            options = map(named, ("historical_since", "historical_threshold", "historical_floods"))
            advice = either("; see annual_maxima()", f"; leave out any of {', '.join(options)}")
            raise DataError(f"a history needs annual maxima with their years{advice}")
        gauged = history.History(self, self.series, self.historical, self._origin)
        return gauged.with_period(since, threshold, floods)


def description_of(record: Record) -> Description:
    return record._description


def origin_of(record: Record) -> Origin:
    return record._origin


def refuse_empty(record: Record) -> None:
    """Raise an error for a dated series without a row, which is of no kind."""
    if not len(record) and time.is_dated(record.series.index):
        raise DataError("the series has no values; check the dates by which it was cut")


def annotated(record: Record, **labels: object) -> Record:
    """With another name, source, origin or notes. Unlike `replace`, it checks no value again."""
    other = object.__new__(Record)
    vars(other).update(vars(record), **labels)
    return other


def _moved(series: pd.Series, clock: time.Clock) -> pd.Series:
    """Return a series in standard time, or the series itself if its gauge keeps to the clock."""
    moved = time.in_standard_time(series.index, clock)
    if moved is None:
        return series
    index, rows = moved
    return series.iloc[rows].set_axis(index)


def in_standard_time(record: Record) -> Record:
    """Return a series without its summer time, so that its steps follow each other evenly."""
    clock = record._origin.clock
    if clock is None or (series := _moved(record.series, clock)) is record.series:
        return record
    cut = record._origin.cut
    if cut is not None:
        cut = _moved(cut.sort_index(), clock)
    origin = replace(record._origin, clock=None, cut=cut)
    notes = [*record.notes, time.STANDARD_TIME_NOTE]
    return annotated(record, series=series, notes=notes, _origin=origin)


def with_doubts_of_reading(record: Record, doubts: Sequence[Doubt]) -> Record:
    """Return the record with more doubts about its file, which are among its notes too."""
    origin = replace(record._origin, read=(*record._origin.read, *doubts))
    return annotated(record, notes=[*record.notes, *doubts], _origin=origin)


def of_parts(found: RecordParts) -> Record:
    return Record(
        found.series,
        found.unit,
        found.name,
        found.notes,
        historical=_no_history() if found.historical is None else found.historical,
        dates=found.dates,
        _origin=found.origin,
    )


@cache
def _blank() -> Record:
    return Record(_empty())


def of_own_series(series: pd.Series, unit: str | None, name: str | None) -> Record:
    """For a reader, whose series is its own, finite, in order and without repeats, and so needs
    none of the checks and copies that take most of the time of a short one."""
    index = series.index
    subannual = time.is_dated(index) and time.is_subannual(index)
    description = Description(unit=unit, dated=time.has_time(index), subannual=subannual)
    own = {"notes": [], "historical": _no_history(), "_description": description}
    return annotated(_blank(), series=series, unit=unit, name=name, **own)


def with_own_series(model: Record, series: pd.Series, **labels: object) -> Record:
    """Return a record like one of `of_own_series`, with another series of the same kind of time."""
    description = model._description
    if series.index.dtype.kind == "M" and time.is_subannual(series.index) != description.subannual:
        description = replace(description, subannual=not description.subannual)
    if model.series.attrs:
        series.attrs = marks.for_series(description, series)
    record = annotated(model, series=series, _description=description, **labels)
    vars(record).pop("historical", None)
    return record


def span_of(record: Record) -> str | None:
    """From its first value to its last, in words."""
    index = record.series.dropna().index
    if not len(index) or not record._description.dated:
        return None
    if time.is_dated(index):
        return f"{index[0].date()} to {index[-1].date()}"
    return f"{index.min()} to {index.max()}"


def gauged_span_of(record: Record) -> str | None:
    """Return in words when the gauge ran, which is longer than from its first peak to its last."""
    exposure = record._description.exposure
    if exposure is None or not exposure.observed.any():
        return span_of(record)
    first, last = exposure.days[exposure.observed > 0][[0, -1]].astype("M8[D]")
    return f"{first} to {last}"


def annual_extremes(record: Record, rules: Rules) -> Record:
    return record._annual(replace(rules, unit=record.unit))


def independent_peaks(
    record: Record, separation: float | None, trough: float | None, months: Iterable[int] | None
) -> sampling.IndependentPeaks:
    """All of them, from a series or from a sample of its peaks."""
    refuse_empty(record)
    description = record._description
    description.require(("series", "peaks"), "a choice of peaks")
    if record.kind == "peaks":
        return sampling.IndependentPeaks.again(
            record.series, description, record._origin, separation, trough, months
        )
    return sampling.IndependentPeaks.of(
        record.series, separation, trough, season(months), description
    )


def peaks_over(record: Record, peaks: sampling.IndependentPeaks, threshold: float) -> Record:
    return record._taken(peaks.over(threshold))


def tail_labelled(record: Record) -> str | None:
    """What a file's own annual values are said to be. Those taken from a series are what they
    are."""
    if record.kind == "series" or record._origin.left_out is not None:
        return None
    return tail_named(record.series.name, record.name)
