"""A table of annual maximum depths, years by durations: how it is taken from a gauge's steps, and
corrected for them."""

from __future__ import annotations

import calendar
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.analyses.idf.steps import Steps
from pyhydro.base.arguments import Array, Integers, Mask, choice
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named, option
from pyhydro.records import windows
from pyhydro.records.annual import Rules
from pyhydro.records.description import Description
from pyhydro.records.durations import DAY, HOUR, in_words, steps_in
from pyhydro.records.origin import Origin, event_in_two_years, incomplete_total
from pyhydro.records.sampling import quietest_month
from pyhydro.records.time import ALL_MONTHS, month_of, water_year, year_of
from pyhydro.records.windows import AnnualWindows

if TYPE_CHECKING:
    import pandas as pd

MILLIMETRES = {"mm": 1.0, "in": 25.4}
USUAL_DURATIONS = 5, 10, 15, 30, 60, 120, 360, 720, 1440
_USUAL_DAYS = 1, 2, 3, 4, 5, 7
CORRECTIONS = {"weiss": "Weiss (1964)", "hershfield": "Hershfield (1961)"}
#: By the most steps in a window that each applies to, as the WMO extends them.
_HERSHFIELD = {1: 1.13, 2: 1.04, 4: 1.03, 8: 1.02, 24: 1.01}
#: A year with less than this share of the median year's rain may hide a gap.
_SUSPECT_YEAR = 0.25


@dataclass
class RainMaxima:
    years: Integers
    minutes: Array
    #: Years by durations. NaN is missing.
    depths: Array
    #: "mm" or "in".
    unit: str
    name: str | None = None
    source: str | None = None
    dated: bool = True
    #: That of the gauge, in minutes, where it is known.
    step: float | None = None
    correction: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def to_frame(self) -> pd.DataFrame:
        minutes = self.minutes if (self.minutes % 1).any() else self.minutes.astype(int)
        table = frame(self.depths.copy(), index=self.years, columns=minutes)
        table.attrs["units"] = self.unit
        return table.rename_axis(index="year" if self.dated else None, columns="duration")

    def in_unit(self, unit: str) -> RainMaxima:
        if unit == self.unit:
            return self
        depths = self.depths * MILLIMETRES[self.unit] / MILLIMETRES[unit]
        notes = [*self.notes, f"The depths were converted from {self.unit} to {unit}."]
        return replace(self, depths=depths, unit=unit, notes=notes)

    def corrected(self, rule: str) -> RainMaxima:
        """For the maxima that fixed steps miss, since a storm seldom starts with one."""
        rule = choice(rule, "correction", CORRECTIONS)
        if self.step is None:
            raise DataError(f"to correct a table, give the gauge's {named('step')}")
        factors = np.array([fixed_step_factor(steps_in(d, self.step), rule) for d in self.minutes])
        depths = self.depths * factors
        depths = np.where(np.isnan(depths), np.nan, np.fmax.accumulate(depths, axis=1))
        each = (f"{f:.3f} at {in_words(d)}" for d, f in zip(self.minutes, factors, strict=True))
        note = (
            f"For the fixed steps of {in_words(self.step)}, the maxima were multiplied after "
            f"{CORRECTIONS[rule]} by {listed(each, 30)}; and none was left under a shorter one's."
        )
        return replace(self, depths=depths, correction=rule, notes=[*self.notes, note])

    @property
    def correction_in_words(self) -> str | None:
        if self.correction:
            return f"for fixed steps, after {CORRECTIONS[self.correction]}"
        if self.step is None:
            return None
        loss = 1 - 1 / fixed_step_factor(round(self.minutes[0] / self.step), "weiss")
        return (
            f"none, so the maxima over {in_words(self.minutes[0])} are about {loss:.0%} too low; "
            f"{option('correction', 'weiss')} allows for the fixed steps"
        )

    def falling(self) -> Iterator[Doubt]:
        """Real tables have some years whose depth falls with duration."""
        longest_so_far = np.fmax.accumulate(self.depths, axis=1)
        falls = (self.depths < longest_so_far * (1 - 1e-9)).any(axis=1)
        if falls.mean() > 0.5 and np.nanmedian(self.depths[:, -1]) < np.nanmedian(
            self.depths[:, 0]
        ):
            raise DataError(
                "the values fall as the duration grows, so they are intensities and not depths; "
                f"say so with {option('unit', f'{self.unit}/h')}"
            )
        if falls.any():
            text = (
                f"the depth falls with duration in {counted(int(falls.sum()), 'year')} "
                f"({listed(self.years[falls])}), which no rain does; they are fitted as they are"
            )
            yield Doubt(Code.FALLING_DEPTHS, text)

    def too_deep(self) -> Iterator[Doubt]:
        """Against Jennings' (1950) envelope of the world's records."""
        shares = self.depths * MILLIMETRES[self.unit] / (422 * (self.minutes / HOUR) ** 0.475)
        shares = np.nan_to_num(shares)
        if shares.max() > 1.1 or np.median(shares.max(axis=1)) > 0.35:
            year, at = np.unravel_index(shares.argmax(), shares.shape)
            text = (
                f"{figure(self.depths[year, at], 4)} {self.unit} in {in_words(self.minutes[at])} "
                "is "
                "near or beyond the world's record; check the unit, and that the values are depths "
                "and not intensities or tenths"
            )
            yield Doubt(Code.IMPOSSIBLE_RAIN, text, Remedy("unit"))


def fixed_step_factor(steps: int, rule: str) -> float:
    if rule == "weiss":
        return steps / (steps - 0.125)
    return next((factor for most, factor in _HERSHFIELD.items() if steps <= most), 1.0)


def usual_durations(step: float) -> Array:
    found = [minutes for minutes in USUAL_DURATIONS if minutes % step == 0]
    if len(found) < 4:
        found += [days * DAY for days in _USUAL_DAYS if days * DAY % step == 0]
    return np.unique(np.array(found or step * np.array([1, 2, 4, 8, 16, 32]), float))


def _missing_shares(steps: Steps, rules: Rules) -> tuple[Integers, Array]:
    """The years that the record touches, and the share of each one's season that it lacks."""
    first, last = (end.astype("M8[Y]") for end in (steps.first, steps.last))
    months = np.arange((first - 1).astype("M8[M]"), (last + 2).astype("M8[M]") + 1)
    edges = months.astype("M8[s]")
    months = months[:-1]
    in_season = np.isin(month_of(months), rules.months)
    labels = water_year(year_of(months), month_of(months), rules.year_start)
    touched = labels[in_season & (edges[1:] > steps.first) & (edges[:-1] <= steps.last)]
    if not len(touched):
        raise DataError("the record has no value in the months asked for")
    years = np.arange(touched[0], touched[-1] + 1)
    own = (labels == years[:, None]) & in_season
    expected = np.diff(steps.axis.elapsed_seconds(edges)) / steps.axis.step
    return years, np.maximum(1 - (own @ steps.observed(edges)) / (own @ expected), 0)


def _notes_on(
    years: Integers, missing: Array, kept: np.ndarray, steps: Steps, rules: Rules
) -> Iterator[str]:
    season = "" if len(rules.months) == 12 else f", in the months {listed(rules.months, 12)}"
    absent = "; absent steps are dry" if steps.absent_are_dry else ""
    yield (
        f"Annual maxima of totals that slide by steps of {in_words(steps.step)}{season}, in years "
        f"that start in {calendar.month_name[rules.year_start]}{absent}: "
        f"{counted(int(kept.sum()), 'year')} kept."
    )
    if not kept.all():
        each = (
            f"{y} ({share:.0%} missing)"
            for y, share in zip(years[~kept], missing[~kept], strict=True)
        )
        yield f"{counted(int((~kept).sum()), 'incomplete year')} left out: {listed(each, 500)}."
    if len(gappy := years[kept & (missing > 1e-9)]):
        yield (
            f"Years kept despite gaps, in which a missing step counts as dry: {listed(gappy, 500)}."
        )


def _hidden(
    years: Integers, minutes: Array, depths: Array, missing: Array, kept: np.ndarray
) -> Iterator[Doubt]:
    """At the duration for which a year that is left out matters most."""
    if kept.all():
        return
    at = int((depths[~kept].max(axis=0) / depths[kept].max(axis=0)).argmax())
    table = frame({"value": depths[:, at], "missing": missing}, index=years)
    for doubt in Origin(left_out=table[~kept]).doubts(table["value"][kept], Description()):
        yield about(in_words(minutes[at]), doubt)


def _annual_rain(steps: Steps, years: Integers, rules: Rules) -> Array:
    """Return the rain that fell in each year's season."""
    times = steps.wet_times
    depths = steps.wet_depths
    if rules.months != ALL_MONTHS:
        depths = depths * np.isin(month_of(times), rules.months)
    rows_by_year = windows.rows_by_year(times, years, rules.year_start)
    return np.array([depths[rows].sum() for rows in rows_by_year])


def _largest_totals(
    steps: Steps, lengths: list[int], years: Integers, rules: Rules
) -> AnnualWindows:
    """Return each year's largest total, with a column for each length of window."""
    series = steps.to_series()
    across_gaps = windows.may_cross_gaps(series.values, total=True, high=True)
    columns = []
    for length in lengths:
        totals = windows.slide_window(series, length, total=True, across_gaps=across_gaps)
        columns.append(
            windows.annual_windows(totals, years, rules.year_start, rules.months, high=True)
        )
    return AnnualWindows._make(np.hstack(tables) for tables in zip(*columns, strict=True))


def _incomplete_totals(
    years: Integers, minutes: Array, largest: AnnualWindows, kept: Mask
) -> Iterator[Doubt]:
    """Yield one doubt for all the maxima that cross a gap."""
    lower_bounds = largest.lower_bounds & kept[:, None]
    each = [
        f"{year} (over {listed(map(in_words, minutes[at_durations]), 3)})"
        for year, at_durations in zip(years, lower_bounds, strict=True)
        if at_durations.any()
    ]
    if each:
        yield incomplete_total(f"of {listed(each)}")


def _storms_in_two_years(
    steps: Steps, years: Integers, lengths: list[int], largest: AnnualWindows, kept: Mask
) -> Iterator[Doubt]:
    """Yield a doubt if the largest windows of two successive years overlap."""
    middles = largest.middles[kept]
    steps_apart = np.diff(steps.axis.to_steps(middles), axis=0)
    overlap = (steps_apart < lengths).any(axis=1)
    if overlap.any():
        later_years = years[kept][1:][overlap]
        yield event_in_two_years(later_years, quietest_month(middles[:, -1]))


def of_steps(steps: Steps, minutes: Array, rules: Rules, unit: str) -> RainMaxima:
    """Return the annual maxima over each duration. A year with no rain at all is a gap."""
    lengths = [steps_in(duration, steps.step) for duration in minutes]
    years, missing = _missing_shares(steps, rules)
    totals = _annual_rain(steps, years, rules)
    rained = totals > 0
    missing[~rained] = 1.0
    kept = missing <= rules.max_missing + 1e-9
    if not kept.any():
        raise DataError(
            f"no year is complete enough: the best lacks {missing.min():.0%} of its steps, and "
            f"{named('max_missing')} is {rules.max_missing:.0%}; for a gauge that runs only in "
            f"some {named('months')}, name them"
        )
    largest = _largest_totals(steps, lengths, years, rules)
    depths = np.where(rained[:, None], largest.values, 0.0)
    doubts = [
        *steps.doubts,
        *_hidden(years, minutes, depths, missing, kept),
        *_incomplete_totals(years, minutes, largest, kept),
        *_storms_in_two_years(steps, years, lengths, largest, kept),
    ]
    if len(suspect := years[kept & (totals < _SUSPECT_YEAR * np.median(totals[kept]))]):
        text = (
            f"{listed(suspect)} had under {_SUSPECT_YEAR:.0%} of the usual year's rain, so a gap "
            "may have been taken for dry weather; mark it as missing"
        )
        doubts.append(Doubt(Code.ABSENT_DAYS, text))
    notes = list(_notes_on(years, missing, kept, steps, rules))
    return RainMaxima(
        years[kept], minutes, depths[kept], unit, step=steps.step, notes=notes, doubts=doubts
    )
