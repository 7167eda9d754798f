"""The doubts that only IDF curves can have, and the maxima and durations that they refuse."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from pyhydro.analyses.idf.fitted import FittedCurves
from pyhydro.analyses.idf.model import WIDEST_SHAPE, Scaling
from pyhydro.analyses.idf.short_durations import FEWEST_YEARS, few_years
from pyhydro.analyses.idf.table import are_dry, fitted_minutes, wet_depth_table
from pyhydro.base.arguments import Array, Integers, Mask
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, figure, listed
from pyhydro.base.prior import Prior
from pyhydro.base.wording import either, option
from pyhydro.inference.samples import Samples
from pyhydro.records.durations import DAY, HOUR, in_words
from pyhydro.records.rain import gathered_in_table
from pyhydro.records.units import millimetres_in

#: Fewer values than this may be equal by chance.
_FEWEST_TO_BE_CONSTANT = 3
#: Values that fall with duration in more than this share of the years may be intensities.
_MOST_FALLING_YEARS = 0.5
#: Jennings' (1950) envelope of the world's records is so many mm, times the hours to this power.
_ENVELOPE_AT_ONE_HOUR = 422
_ENVELOPE_EXPONENT = 0.475
#: No depth should pass the first share of that envelope, and no ordinary year the second.
_DEEPEST_STORM = 1.1
_DEEPEST_MEDIAN_YEAR = 0.35
#: An ordinary year reaches the first share at some duration, even in the Arctic, and inches
#: taken for mm do not. Where the unit is stated, a desert may go down to the second.
_SHALLOWEST_MEDIAN_YEAR = 0.005
_SHALLOWEST_IN_STATED_UNIT = 0.001
#: A record contradicts the prior beyond so many standard errors. The lighter side is further out,
#: since short records often stray there by chance.
_HEAVIER_THAN_PRIOR = -1.96
_LIGHTER_THAN_PRIOR = 3.5
#: No mistake of unit gives this depth, or its inverse, and far beyond them a variance overflows.
_ABSURD_DEPTH = 1e30
#: A duration's maxima that stand so many standard errors from their curve do not follow it.
_MOST_STANDARD_ERRORS = 4.0
#: Probabilities are kept so far from 0 and 1, so that every normal score is finite.
_LEAST_PROBABILITY = 1e-6
#: Depths or durations that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9


def _refuse_constant(minutes: Array, depths: Array) -> None:
    """Raise an error if the maxima of some duration are all equal, or all zero."""
    n_years = np.count_nonzero(~np.isnan(depths), axis=0)
    smallest = np.fmin.reduce(depths, axis=0)
    largest = np.fmax.reduce(depths, axis=0)
    is_constant = (smallest == largest) & (n_years >= _FEWEST_TO_BE_CONSTANT)
    unusable = minutes[is_constant | (largest == 0)]
    if len(unusable):
        raise DataError(f"the maxima over {in_words(unusable[0])} are all equal")


def _refuse_absurd_sizes(minutes: Array, depths: Array, unit: str) -> None:
    """Raise an error if the largest depth of some duration is too small or too large to compute."""
    largest = np.fmax.reduce(depths, axis=0)
    absurd = np.flatnonzero((largest < 1 / _ABSURD_DEPTH) | (largest > _ABSURD_DEPTH))
    if len(absurd):
        raise DataError(
            f"the largest depth over {in_words(minutes[absurd[0]])} is {largest[absurd[0]]:.3g} "
            f"{unit}, which no rain has; check the values and their unit"
        )


def _falling_table(minutes: Array, depths: Array, unit: str, unit_is_given: bool) -> DataError:
    """Return the error for a table whose values are smallest at the longest durations."""
    medians = np.nanmedian(depths, axis=0)
    as_rates = medians * minutes
    are_like_rates = (np.diff(medians) <= 0).all() and (np.diff(as_rates) >= 0).all()
    as_intensities = option("unit", f"{unit}/h")
    if are_like_rates and not unit_is_given:
        return DataError(
            "the values fall as the duration grows, so they are intensities and not depths; "
            f"say so with {as_intensities}"
        )
    shorter = int(np.argmin(np.diff(medians)))
    otherwise = f"; if they are intensities, give {as_intensities}" if are_like_rates else ""
    return DataError(
        f"the depths fall as the duration grows, as from {figure(medians[shorter], 3)} {unit} over "
        f"{in_words(minutes[shorter])} to {figure(medians[shorter + 1], 3)} over "
        f"{in_words(minutes[shorter + 1])} in the median year; check that each column has its own "
        f"heading, or give a file its headings with {option('names')}{otherwise}"
    )


def _falling_depths(
    minutes: Array, years: Integers, depths: Array, unit: str, unit_is_given: bool
) -> Iterator[Doubt]:
    """Yield a doubt for the years whose depth falls with duration, and refuse intensities."""
    deepest_so_far = np.fmax.accumulate(depths, axis=1)
    falls = (depths < deepest_so_far * (1 - _ROUNDING)).any(axis=1)
    if not falls.any():
        return
    shortest = depths[:, 0]
    longest = depths[:, -1]
    if falls.mean() > _MOST_FALLING_YEARS and np.nanmedian(longest) < np.nanmedian(shortest):
        raise _falling_table(minutes, depths, unit, unit_is_given)
    years = years[falls]
    text = (
        f"the depth falls with duration in {counted(len(years), 'year')} ({listed(years)}), which "
        "no rain does; they are fitted as they are"
    )
    yield Doubt(Code.FALLING_DEPTHS, text)


def _too_shallow(minutes: Array, depths: Array, unit: str, unit_is_given: bool) -> Doubt:
    """Return the doubt about depths that are far under those of the driest climates."""
    remedy = Remedy("unit") if unit_is_given else Remedy("unit", "in")
    advice = "give the right one with" if unit_is_given else "if the values are inches, give"
    text = (
        f"the median year's largest depth in {in_words(minutes[-1])} is only "
        f"{figure(np.nanmedian(depths[:, -1]), 3)} {unit}, which hardly any climate has; check the "
        f"unit, and {advice} {remedy}"
    )
    return Doubt(Code.IMPOSSIBLE_RAIN, text, remedy)


def _impossible_rain(
    minutes: Array, depths: Array, unit: str, unit_is_given: bool
) -> Iterator[Doubt]:
    """Yield a doubt if the depths are too near the envelope of the world's records, or too far."""
    envelope = _ENVELOPE_AT_ONE_HOUR * (minutes / HOUR) ** _ENVELOPE_EXPONENT
    shares = np.fmax(depths * millimetres_in(unit) / envelope, 0)
    by_year = np.sort(shares.max(axis=1))
    median_year = by_year[len(by_year) // 2]
    if median_year < (_SHALLOWEST_IN_STATED_UNIT if unit_is_given else _SHALLOWEST_MEDIAN_YEAR):
        yield _too_shallow(minutes, depths, unit, unit_is_given)
    elif shares.max() > _DEEPEST_STORM or median_year > _DEEPEST_MEDIAN_YEAR:
        row, column = np.unravel_index(shares.argmax(), shares.shape)
        text = (
            f"{figure(depths[row, column], 4)} {unit} in {in_words(minutes[column])} is near or "
            "beyond the world's record; check the unit, and that the values are depths and not "
            "intensities or tenths"
        )
        yield Doubt(Code.IMPOSSIBLE_RAIN, text, Remedy("unit"))


def _dry_years(years: Integers, dry: Mask) -> Iterator[Doubt]:
    """Yield a doubt for the years that count as having had no rain."""
    if dry.any():
        text = (
            f"no rain at all fell in {dry.sum()} of the {len(years)} years ({listed(years[dry])}), "
            "which count as dry; the limits take that share as known, and are too narrow at short "
            "return periods. If those years are gaps, mark them as missing"
        )
        yield Doubt(Code.DRY_YEARS, text)


def check_maxima(
    minutes: Array, years: Integers, depths: Array, unit: str, unit_is_given: bool
) -> list[Doubt]:
    """Return the doubts about depths by year and duration, and refuse any that make no curves."""
    dry = are_dry(depths)
    wet_years = years[~dry]
    wet_depths = depths[~dry]
    if len(wet_years) < FEWEST_YEARS:
        raise DataError(
            f"IDF curves need {FEWEST_YEARS} years or more, and the record has "
            f"{counted(len(wet_years), 'usable year')}{' with rain' if dry.any() else ''}"
        )
    _refuse_constant(minutes, wet_depths)
    _refuse_absurd_sizes(minutes, wet_depths, unit)
    return [
        *_dry_years(years, dry),
        *_falling_depths(minutes, wet_years, wet_depths, unit, unit_is_given),
        *_impossible_rain(minutes, wet_depths, unit, unit_is_given),
        *gathered_in_table(minutes, wet_years, wet_depths),
    ]


def _lack_of_fit(samples: Samples, scaling: Scaling) -> Iterator[Doubt]:
    """Yield a doubt for the durations whose normal scores have a mean that is far from zero."""
    depths = wet_depth_table(samples)
    present = ~np.isnan(depths)
    _, columns = np.nonzero(present)
    probabilities = scaling.aeps(fitted_minutes(samples)[columns], depths[present])
    scores = special.ndtri(np.clip(probabilities, _LEAST_PROBABILITY, 1 - _LEAST_PROBABILITY))
    score_sums = np.bincount(columns, scores)
    standard_errors = np.sqrt(np.bincount(columns))
    off_curve = np.abs(score_sums) > _MOST_STANDARD_ERRORS * standard_errors
    if off_curve.any():
        text = (
            f"the maxima over {samples.listed(off_curve)} lie well off their curves, which one "
            "law of scaling cannot follow; check those durations, or fit the short and the long "
            "ones apart"
        )
        yield Doubt(Code.REJECTED_LAW, text, Remedy("durations"))


def _prior_conflict(scaling: Scaling, prior: Prior | None) -> Iterator[Doubt]:
    """Yield a doubt if the record alone points to a shape that the prior makes unlikely."""
    conflict = scaling.prior_conflict()
    if _HEAVIER_THAN_PRIOR < conflict < _LIGHTER_THAN_PRIOR:
        return
    tail, risk = ("heavier", "too low") if conflict < 0 else ("lighter", "too high")
    flat = either("prior=ph.priors.flat()", option("prior", "flat"))
    text = (
        f"the record contradicts the prior of the shape, {prior!r}: alone it points to a {tail} "
        f"tail, so the depths of long return periods may be {risk}; give a prior from similar "
        f"gauges, or compare with {flat}"
    )
    yield Doubt(Code.PRIOR_CONFLICT, text, Remedy("prior"))


def fit_doubts(fitted: FittedCurves) -> Iterator[Doubt]:
    """Yield the doubts about the fitted curves."""
    yield from few_years(fitted.minutes, fitted.depth_table)
    if fitted.scaling is None:
        return
    if abs(fitted.scaling.params["shape"]) >= WIDEST_SHAPE:
        text = "the shape rests on its limit, so the tail cannot be trusted"
        yield Doubt(Code.PARAMETER_ON_LIMIT, text)
    yield from _lack_of_fit(fitted.samples, fitted.scaling)
    yield from _prior_conflict(fitted.scaling, fitted.prior)


def check_durations(fitted: Array, asked: Array) -> list[Doubt]:
    """Return a doubt if a duration lies outside those fitted. Daily rain gives no shorter one."""
    shortest = fitted[0]
    longest = fitted[-1]
    too_short = asked < shortest * (1 - _ROUNDING)
    too_long = asked > longest * (1 + _ROUNDING)
    if shortest >= DAY and too_short.any():
        raise DataError(
            "curves from daily depths start at one day or more, and say nothing of "
            f"{in_words(asked.min())}; that needs a gauge with a finer step"
        )
    outside = np.unique(asked[too_short | too_long])
    if not len(outside):
        return []
    text = (
        f"{listed(map(in_words, outside), 4)} lies outside the fitted durations, "
        f"{in_words(shortest)} to {in_words(longest)}, where the curves are only a guess"
    )
    return [Doubt(Code.OUTSIDE_DURATIONS, text)]


def crossing_curves(minutes: Array, depths: Array) -> Iterator[Doubt]:
    """Yield a doubt if a depth falls with duration, in a table of durations by return periods."""
    rises = np.diff(depths[np.argsort(minutes)], axis=0)
    if (rises < -_ROUNDING * np.abs(depths).max(initial=0)).any():
        text = "the curves cross: at some return period a longer duration has a smaller depth"
        yield Doubt(Code.CROSSING_CURVES, text, Remedy("model"))
