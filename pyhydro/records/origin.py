"""What a sample remembers of the series that it came from, and the doubts that follow."""

from __future__ import annotations

import calendar
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure, listed, listed_by_year
from pyhydro.base.wording import either
from pyhydro.records.coarser_steps import coarser_step
from pyhydro.records.description import Description
from pyhydro.records.peaks import Exposure, Hydrograph
from pyhydro.records.time import Clock, month_of
from pyhydro.records.units import Measure, usual_measure
from pyhydro.records.windows import exceeds

if TYPE_CHECKING:
    import pandas as pd


class Site(NamedTuple):
    """What a USGS file says of its gauge."""

    number: str = ""
    #: In square miles.
    drainage_area: float | None = None
    #: It has an I card, from which PeakFQ takes options.
    has_options: bool = False

    @property
    def title(self) -> str | None:
        return f"USGS {self.number}" if self.number.isdecimal() else self.number or None


@dataclass(frozen=True)
class Origin:
    #: By year, the extreme `value` and the `missing` share of each year left out as incomplete.
    #: A column `beside_gaps` may give a lower bound of its largest mean.
    left_out: pd.DataFrame | None = None
    #: The later year of each pair that counts one event twice, and a month that would part them.
    twice: tuple[int, ...] = ()
    better_start: int = 1
    #: The years whose largest total crosses a gap.
    lower_bounds: tuple[int, ...] = ()
    #: The years in which gaps break many windows, and the length of those, such as "7-day".
    broken: tuple[int, ...] = ()
    window: str = ""
    #: By year, the `minutes` between amounts at a coarser step, and whether they count `as_gaps`.
    coarser: pd.DataFrame | None = None
    #: The gauged values that a choice of years removed. For annual maxima they are maxima too.
    cut: pd.Series | None = None
    #: For peaks: the record's annual maxima, and the record itself.
    annual: pd.Series | None = None
    hydrograph: Hydrograph | None = None
    #: From a USGS file: by year, every `peak` with its `codes`.
    coded: pd.DataFrame | None = None
    #: The doubts that sampling raised, and that no choice of years removes.
    remarks: tuple[Doubt, ...] = ()
    #: The doubts that reading the file raised.
    read: tuple[Doubt, ...] = ()
    #: The values are the extremes of daily means.
    of_daily_values: bool = False
    #: The series has each day's highest value, and not its mean.
    daily_peaks: bool = False
    #: What the file's values were multiplied by. No unit in its headings then applies.
    factor: float | None = None
    site: Site = field(default_factory=Site)
    #: The years whose values were estimated from another gauge.
    estimated: tuple[int, ...] = ()
    #: The first and last years of either gauge that went into those estimates.
    extension_span: tuple[int, int] | None = None
    #: The file of that other gauge.
    long_source: str | None = None
    #: How its file is laid out, as labels and words.
    layout: tuple[tuple[str, str], ...] = ()
    #: The clock of a series whose offset from UTC changes, as with summer time.
    clock: Clock | None = None

    def with_cut(self, values: pd.Series) -> Origin:
        import pandas as pd

        if values.empty:
            return self
        return replace(self, cut=values if self.cut is None else pd.concat([self.cut, values]))

    def cut_after_extension(self, first: float, last: float) -> list[Doubt]:
        """Return a doubt if a span keeps estimates, but not every year that they came from."""
        if self.extension_span is None or not any(first <= year <= last for year in self.estimated):
            return []
        start, end = self.extension_span
        if first <= start and end <= last:
            return []
        text = (
            f"the record was cut after it was extended, so its estimated years still carry the "
            f"floods of {start} to {end}; cut both records to the span first, and then extend"
        )
        return [Doubt(Code.DOUBTFUL_ESTIMATES, text)]

    def doubts(self, series: pd.Series, description: Description) -> list[Doubt]:
        return [
            *self._hidden(series, description),
            *self._twice(series),
            *self._coarser_steps(series),
            *self._gaps_in_windows(series),
            *_gaps(description.exposure),
            *self.remarks,
        ]

    def _hidden(self, series: pd.Series, description: Description) -> Iterator[Doubt]:
        if self.left_out is None or not series.count():
            return
        high = description.extreme == "high"
        values = self.left_out["value"]
        kept = series.max() if high else series.min()
        beyond = self.left_out[values > kept if high else values < kept]
        if len(beyond):
            years = listed_by_year(beyond["value"].items())
            enough = float(np.ceil(100 * beyond["missing"].max() + 1e-6) / 100)
            remedy = Remedy("max_missing", enough) if enough < 1 else None
            keep = f"keep it with {remedy}, or " if remedy else ""
            text = (
                f"a year left out as incomplete holds a {more_extreme(high, description.unit)} "
                f"than any kept ({figure(kept)}): {years}. Extremes often cause gaps, and the "
                f"levels may be too {'low' if high else 'high'}; {keep}fill the gap"
            )
            yield Doubt(Code.HIDDEN_EXTREME, text, remedy)

    def _twice(self, series: pd.Series) -> Iterator[Doubt]:
        if years := [year for year in self.twice if year in series and year - 1 in series]:
            yield event_in_two_years(years, self.better_start)

    def _coarser_steps(self, series: pd.Series) -> Iterator[Doubt]:
        """Yield the doubts about a coarser step, in the years that have not been cut away."""
        if self.coarser is None:
            return
        years = series.index if self.left_out is None else series.index.union(self.left_out.index)
        for as_gaps, part in self.coarser[self.coarser.index.isin(years)].groupby("as_gaps"):
            which = f"of {listed(part.index)}"
            yield coarser_step(which, part["minutes"].max(), self.window, bool(as_gaps))

    def _gaps_in_windows(self, series: pd.Series) -> Iterator[Doubt]:
        """Yield the doubts about windows with gaps, in the years that have not been cut away."""
        if years := [year for year in self.lower_bounds if year in series]:
            yield incomplete_total(f"of {listed(years)}")
        left_out = () if self.left_out is None else self.left_out.index
        broken = {year for year in self.broken if year in series or year in left_out}
        if years := sorted(broken | self._floods_beside_gaps(series)):
            yield broken_windows(self.window, f"of {listed(years)}")

    def _floods_beside_gaps(self, series: pd.Series) -> set[int]:
        """Return the years left out whose lower bound exceeds every maximum that remains."""
        if self.left_out is None or "beside_gaps" not in self.left_out:
            return set()
        lost = exceeds(self.left_out["beside_gaps"].to_numpy(), series.max())
        return set(self.left_out.index[lost].tolist())


def more_extreme(high: bool, unit: str | None) -> str:
    """Return the words for a more extreme value, which is a flood only if it is a flow."""
    if not high:
        return "lower low"
    return "larger flood" if usual_measure(unit) is Measure.FLOW else "larger value"


def _gaps(exposure: Exposure | None) -> Iterator[Doubt]:
    if exposure is None:
        return
    if thin := exposure.thin_months():
        yield seasonal_gaps(thin, exposure.months)
        return
    seen = (
        exposure.observed[np.isin(month_of(exposure.days, exposure.calendar), exposure.months)] > 0
    )
    gaps = int((seen[:-1] & ~seen[1:]).sum())
    if gaps > len(seen) / 60 and seen.mean() < 0.95:
        text = (
            f"{1 - seen.mean():.0%} of the days are absent, in {gaps:,} short gaps, and the "
            "rate of peaks counts observed days only; if those are days without rain or flow, "
            "the levels are too high: put them back as zeros"
        )
        yield Doubt(Code.ABSENT_DAYS, text)


def seasonal_gaps(thin: list[int], months: tuple[int, ...]) -> Doubt:
    remedy = Remedy("months", tuple(month for month in months if month not in thin))
    text = (
        f"the gaps are seasonal: {listed((calendar.month_abbr[m] for m in thin), 12)} "
        f"{'is' if len(thin) == 1 else 'are'} often missing, so extremes of that season are "
        f"under-counted; to study the gauged season alone, give {remedy}"
    )
    return Doubt(Code.SEASONAL_GAPS, text, remedy)


def broken_windows(window: str, which: str) -> Doubt:
    """Return the doubt about gaps in windows such as the "7-day" ones "of 1990 and 1995"."""
    filling = either(
        "first, as pandas' interpolate(limit=3) does for a flow",
        "in the file, as a straight line between the readings on each side does for a flow",
    )
    text = (
        f"gaps break the {window} windows {which} that may hold the extreme; fill the gaps "
        f"{filling}, and where a logger was slower, bring its readings to the usual step"
    )
    return Doubt(Code.BROKEN_WINDOWS, text)


def event_in_two_years(later_years: Iterable[int], better_start: int) -> Doubt:
    """Return the doubt about years whose extreme is the same event as that of the year before."""
    remedy = Remedy("year_start", better_start)
    pairs = listed(f"{year - 1} and {year}" for year in later_years)
    text = (
        f"one event counts in two years ({pairs}); start the year in a quieter month, with {remedy}"
    )
    return Doubt(Code.EVENT_IN_TWO_YEARS, text, remedy)


def incomplete_total(which: str) -> Doubt:
    """Return the doubt about annual maxima that cross a gap, such as those "of 1990 and 1995"."""
    text = (
        f"the largest total {which} crosses a gap or an end of the record, so the true total may "
        "be larger, and the levels too low; fill the gap, with zeros if it was dry"
    )
    return Doubt(Code.INCOMPLETE_TOTAL, text)


def marked_doubtful(which: str = "this station") -> Doubt:
    """Return the doubt about columns of annual extremes, whose table keeps a mark and no cause."""
    remedy = Remedy("max_missing")
    source = either("Record", "series")
    text = (
        f"{which} is marked doubtful, as when a year left out as incomplete holds a more extreme "
        "value than any kept, or gaps break the windows of a year that is kept; take its extremes "
        f"from its own {source} to see the cause, and for a gap, fill it or raise {remedy}"
    )
    return Doubt(Code.HIDDEN_EXTREME, text, remedy)
