"""The annual maximum depths of a gauge's steps, over several durations.

The totals and their years come from `records/windows.py`. Gaps are counted here, step by step,
because a series of wet steps or of tips has no rows by which a day could be judged.
"""

from __future__ import annotations

import calendar
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pyhydro.analyses.idf.samples import RainInputOptions, duration_samples
from pyhydro.analyses.idf.steps import RainSteps
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.idle import idle_note
from pyhydro.base.messages import counted, listed
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named, option
from pyhydro.inference.samples import Samples
from pyhydro.records import windows
from pyhydro.records.annual import Rules
from pyhydro.records.description import Description
from pyhydro.records.durations import DAY, in_words, steps_in
from pyhydro.records.origin import (
    Origin,
    broken_windows,
    event_in_two_years,
    incomplete_total,
    seasonal_gaps,
)
from pyhydro.records.peaks import thin_months
from pyhydro.records.rain import AnnualRain
from pyhydro.records.record import Record
from pyhydro.records.sampling import quietest_month
from pyhydro.records.time import (
    ALL_MONTHS,
    WaterYears,
    days_around,
    month_of,
    month_starts,
)
from pyhydro.records.windows import FEW_WINDOWS, ROUNDING, AnnualWindows

_USUAL_MINUTES = 5, 10, 15, 30, 60, 120, 360, 720, 1440
#: These are added where the step divides too few of the usual minutes.
_USUAL_DAYS = 1, 2, 3, 4, 5, 7
_FEWEST_USUAL_MINUTES = 4
#: The durations are so many steps where the step divides no usual duration.
_USUAL_STEP_COUNTS = 1, 2, 4, 8, 16, 32
#: A note lists so many years.
_MOST_LISTED = 500


def usual_durations(step: float) -> Array:
    """Return the default durations for a gauge with this step, all in minutes."""
    durations: list[float] = [minutes for minutes in _USUAL_MINUTES if minutes % step == 0]
    if len(durations) < _FEWEST_USUAL_MINUTES:
        durations += [days * DAY for days in _USUAL_DAYS if days * DAY % step == 0]
    if not durations:
        durations = [count * step for count in _USUAL_STEP_COUNTS]
    return np.unique(np.array(durations, float))


def _missing_shares(steps: RainSteps, years: WaterYears) -> Array:
    """Return the share of each year's season that was not observed."""
    observed, expected = steps.count_steps(month_starts(years.months, years.calendar))
    in_season = np.isin(month_of(years.months[:12]), years.season)
    shares = (observed.reshape(-1, 12) @ in_season) / (expected.reshape(-1, 12) @ in_season)
    return np.asarray(np.maximum(1 - shares, 0))


def _sampling_notes(
    years: Integers, missing: Array, kept: Mask, steps: RainSteps, rules: Rules
) -> Iterator[str]:
    """Yield the notes on how the maxima were taken, and on the years that have gaps."""
    season = ""
    if rules.months != ALL_MONTHS:
        season = f", in the months {listed(rules.months, len(ALL_MONTHS))}"
    absent = "; absent steps are dry" if steps.absent_are_dry else ""
    yield (
        f"Annual maxima of totals that slide by steps of {in_words(steps.step)}{season}, in years "
        f"that start in {calendar.month_name[rules.year_start]}{absent}: "
        f"{counted(int(kept.sum()), 'year')} kept."
    )
    left_out = [
        f"{year} ({share:.0%} missing)"
        if share > rules.max_missing + ROUNDING
        else f"{year} (no rain)"
        for year, share in zip(years[~kept], missing[~kept], strict=True)
    ]
    if left_out:
        count = counted(len(left_out), "incomplete year")
        yield f"{count} left out: {listed(left_out, _MOST_LISTED)}."
    if len(gappy := years[kept & (missing > ROUNDING)]):
        yield (
            "Years kept despite gaps, in which a missing step counts as dry: "
            f"{listed(gappy, _MOST_LISTED)}."
        )


def _idle_options(steps: RainSteps, missing: Array, options: RainInputOptions) -> Iterator[str]:
    """Yield a note for each option of sampling that had nothing to act on."""
    rules = options.rules
    if options.wet_only and not steps.lacks_rows:
        yield idle_note("wet_only", "no step would have been a gap for want of a row")
    usual = Rules.of("high", months=rules.months)
    if options.year_start != 1 and rules.year_start == usual.year_start:
        yield idle_note("year_start", "the season settles the years")
    limits = sorted([rules.max_missing + ROUNDING, usual.max_missing + ROUNDING])
    lies_between = (missing > limits[0]) & (missing <= limits[1])
    if rules.max_missing != usual.max_missing and not lies_between.any():
        yield idle_note("max_missing", f"the same years are kept at {usual.max_missing:.0%}")


def _hidden_extremes(
    years: Integers, minutes: Array, depths: Array, missing: Array, kept: Mask
) -> Iterator[Doubt]:
    """Yield a doubt if a year that is left out has the largest depth, where that matters most."""
    if kept.all():
        return
    left_out_over_kept = depths[~kept].max(axis=0) / depths[kept].max(axis=0)
    worst = int(left_out_over_kept.argmax())
    if left_out_over_kept[worst] <= 1:
        return
    table = frame({"value": depths[:, worst], "missing": missing}, index=years)
    for doubt in Origin(left_out=table[~kept]).doubts(table["value"][kept], Description()):
        yield about(in_words(minutes[worst]), doubt)


def _years_taken_for_gaps(years: Integers) -> Iterator[Doubt]:
    """Yield a doubt for the years that lack no step, and are left out because they have no rain."""
    if len(years):
        text = (
            f"no rain at all fell in {listed(years)}, though it is common in the other years, so "
            "that was taken for a gap and left out; if it was truly dry, the depths of short "
            "return periods are too high"
        )
        yield Doubt(Code.DRY_YEARS, text)


def _largest_totals(steps: RainSteps, lengths: list[int], years: WaterYears) -> AnnualWindows:
    """Return each year's largest total, with a column for each length of window."""
    series = steps.to_series()
    across_gaps = windows.may_cross_gaps(series.values, total=True, high=True)
    columns = [
        windows.annual_windows(totals, years, high=True)
        for totals in windows.slide_windows(series, lengths, total=True, across_gaps=across_gaps)
    ]
    largest = AnnualWindows._make(np.hstack(tables) for tables in zip(*columns, strict=True))
    return largest._replace(values=windows.with_exact_ties(largest.values))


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


def _broken_windows(
    steps: RainSteps, years: WaterYears, longest: float, missing: Array, kept: Mask, rules: Rules
) -> Iterator[Doubt]:
    """Yield a doubt if gaps cut many of a kept year's totals over the longest duration."""
    length = math.ceil(longest / DAY)
    # A missing day cuts at most as many windows as one window has days.
    suspect = kept & (length * missing > min(rules.max_missing, FEW_WINDOWS) + ROUNDING)
    if length == 1 or steps.step > DAY or not suspect.any():
        return
    days = days_around(np.array([steps.first, steps.last]), years.calendar)
    observed, expected = steps.count_steps(np.append(days, days[-1] + 1))
    shares = windows.missing_shares(days, (observed / expected)[:, None], length, years)
    if (broken := suspect & shares.broken_totals(rules.max_missing)[:, 0]).any():
        yield broken_windows(in_words(longest, "-"), f"of {listed(years.labels[broken])}")


def _storms_in_two_years(
    steps: RainSteps, years: Integers, lengths: list[int], largest: AnnualWindows, kept: Mask
) -> Iterator[Doubt]:
    """Yield a doubt if the largest windows of two successive years overlap."""
    middles = largest.middles[kept]
    steps_apart = np.diff(steps.sliding_axis.to_steps(middles), axis=0)
    overlap = (steps_apart < lengths).any(axis=1)
    if overlap.any():
        later_years = years[kept][1:][overlap]
        yield event_in_two_years(later_years, quietest_month(middles[:, -1]))


def _thin_months(steps: RainSteps, years: WaterYears, counted_years: Mask) -> list[int]:
    """Return the months of the season that some years lack far more often than the others."""
    observed, expected = steps.count_steps(month_starts(years.months, years.calendar))
    shares = (observed / expected).reshape(-1, 12)[counted_years]
    years_by_month = np.roll(shares.sum(axis=0), month_of(years.months[:1])[0] - 1)
    return thin_months(years_by_month, years.season)


def _no_complete_year(
    steps: RainSteps, years: WaterYears, missing: Array, rules: Rules
) -> DataError:
    """Return the error for a record without a complete year, with advice that suits its gaps."""
    causes = [
        f"no year is complete enough: the best lacks {missing.min():.0%} of its steps, and "
        f"{named('max_missing')} is {rules.max_missing:.0%}"
    ]
    if thin := _thin_months(steps, years, np.ones(len(missing), dtype=bool)):
        causes.append(seasonal_gaps(thin, rules.months))
    else:
        causes.append(f"for a gauge that runs only in some {named('months')}, name them")
    causes += [doubt for doubt in steps.doubts if doubt.code == Code.COARSER_STEP]
    if not steps.absent_are_dry:
        causes.append(f"if steps without a row are dry, give {option('wet_only', True)}")
    return DataError("; ".join(causes))


def annual_maximum_samples(
    steps: RainSteps,
    minutes: Array,
    unit: str,
    unit_notes: list[str],
    record: Record,
    options: RainInputOptions,
) -> Samples:
    """Return the annual maxima over each duration, from the steps of a record.

    A year with no rain at all is a gap, unless rain is rare. The steps are in this `unit`, and the
    `unit_notes` say how they came to be.
    """
    rules = options.rules
    lengths = [steps_in(duration, steps.step) for duration in minutes]
    water_years = WaterYears.spanning(
        np.array([steps.first, steps.last]), rules.year_start, rules.months, steps.axis.calendar
    )
    years = water_years.labels
    missing = _missing_shares(steps, water_years)
    complete = missing <= rules.max_missing + ROUNDING
    annual_rain = AnnualRain.of(steps.wet_times, steps.wet_depths, water_years)
    rained = annual_rain.totals > 0
    kept = complete if annual_rain.is_arid(complete) else complete & rained
    if complete.any() and not kept.any():
        raise DataError("no rain at all fell in the years that are complete enough")
    if not kept.any():
        raise _no_complete_year(steps, water_years, missing, rules)
    largest = _largest_totals(steps, lengths, water_years)
    depths = np.where(rained[:, None], largest.values, 0.0)
    doubts = [
        *steps.doubts,
        *_hidden_extremes(years, minutes, depths, missing, kept),
        *_incomplete_totals(years, minutes, largest, kept),
        *_broken_windows(steps, water_years, minutes.max(), missing, kept, rules),
        *_storms_in_two_years(steps, years, lengths, largest, kept),
        *_years_taken_for_gaps(years[complete & ~kept]),
        *annual_rain.doubts(kept),
    ]
    if missing[kept].any() and (thin := _thin_months(steps, water_years, kept)):
        doubts.append(seasonal_gaps(thin, rules.months))
    return duration_samples(
        minutes,
        years[kept],
        depths[kept],
        replace(rules.description(), unit=unit),
        [record] * len(minutes),
        options._replace(step=steps.step),
        notes=[
            *_sampling_notes(years, missing, kept, steps, rules),
            *unit_notes,
            *_idle_options(steps, missing, options),
        ],
        doubts=doubts,
    )
