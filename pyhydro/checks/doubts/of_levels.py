"""The doubts about the levels or return periods that were asked for."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure, listed
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.of_fit import outside_its_interval
from pyhydro.distributions.law import Law
from pyhydro.inference.design.default_prior import annual_lcv
from pyhydro.inference.design.levels import design_prior_in_words
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Description

#: A return period of more than this many record lengths draws a warning.
_REACH = 5
#: Nothing is designed for a shorter return period.
_SHORTEST_DESIGN = 10
_BELIEVABLE = 0.05
_HIGHEST_SAFE_LCV = 0.5


def beyond_record(periods: ArrayLike, years: float) -> list[Doubt]:
    periods = np.ravel(periods)
    far = periods[np.isfinite(periods) & (periods > _REACH * years)]
    if not far.size:
        return []
    text = (
        f"a return period of {listed(figure(period, 4) for period in far)} years is far beyond the "
        f"record's {years:.0f} years: this extrapolation rests on the distribution chosen, and "
        "the confidence interval does not allow for that choice"
    )
    return [Doubt(Code.BEYOND_RECORD, text)]


def unlikely_tail(law: Law | None, description: Description) -> list[Doubt]:
    """As in HYDRO 3, a distribution for minima does not choose the tail; users may expect it to."""
    if law is None or not law.for_minima or description.tail_stated or description.extreme == "low":
        return []
    remedy = Remedy("extreme", "low")
    text = (
        f"{law.in_words} was fitted, but these are levels of its upper tail; for "
        f"low flows, give {remedy}"
    )
    return [Doubt(Code.WRONG_TAIL, text, remedy)]


def impossible(case: Case, levels: ArrayLike) -> list[Doubt]:
    if np.isinf(levels).any():
        return [
            Doubt(Code.IMPOSSIBLE_LEVEL, "a return level is infinite; try another distribution")
        ]
    if not (np.less(levels, 0).any() and case.sample.stays_positive):
        return []
    text = "a return level is negative although no observed value is"
    if case.sample.exact[0] > 0:
        remedy = Remedy("law", "lognormal")
        advice = f"use a distribution bounded at zero, such as {remedy}"
    else:
        remedy = Remedy("split_zeros", True)
        advice = f"the sample has zeros, so give {remedy}"
    if remedy.option not in case.options:
        return [Doubt(Code.IMPOSSIBLE_LEVEL, text)]
    return [Doubt(Code.IMPOSSIBLE_LEVEL, f"{text}; {advice}", remedy)]


def estimate_outside(found: Interval) -> list[Doubt]:
    """At a low confidence a skewed interval may well miss the estimate. A design level is no
    estimate of the level that its limits hold."""
    if found.confidence_level < 0.8 or found.uncertainty == "predictive":
        return []
    slack = 1e-9 * np.abs(found.estimate)
    outside = (found.estimate < found.lower - slack) | (found.estimate > found.upper + slack)
    periods = np.unique(np.broadcast_to(found.at, np.shape(outside))[outside])
    if not periods.size:
        return []
    return [outside_its_interval(f"the {listed(f'{at:g}' for at in periods)}-year level")]


def _high_variability(sample: Sample, periods: ArrayLike) -> list[Doubt]:
    """Return a doubt if the annual maxima vary so much that a design level may be unsafe."""
    if not np.greater_equal(periods, _SHORTEST_DESIGN).any():
        return []
    lcv = annual_lcv(sample)
    if lcv is None or lcv <= _HIGHEST_SAFE_LCV:
        return []
    text = (
        f"the annual maxima have an L-CV of {lcv:.3f}, above {_HIGHEST_SAFE_LCV:g}, as in a dry "
        "climate. In regions that vary so much, a 100-year design level from 20 years of one gauge "
        "has been exceeded in 2% to 3% of other years, so it may be unsafe; allow a margin, and "
        "use any historical floods"
    )
    return [Doubt(Code.HIGH_VARIABILITY, text)]


def unsafe_design(case: Case, periods: ArrayLike, levels: ArrayLike) -> list[Doubt]:
    """Return the reasons in a record to doubt its design levels."""
    exceeded = exceeded_too_often(case.sample, periods, levels, case.among)
    if "design_prior" in case.options:
        advice = f", with {design_prior_in_words()}"
        remedy = Remedy("design_prior")
        exceeded = [Doubt(doubt.code, doubt + advice, remedy) for doubt in exceeded]
    return [*exceeded, *_high_variability(case.sample, periods)]


def exceeded_too_often(
    sample: Sample, periods: ArrayLike, levels: ArrayLike, among: int = 1
) -> list[Doubt]:
    """Return a doubt if the record passes a design level more often than is believable.

    The levels were fitted to these very values, so the test is far stricter than its level says.
    """
    periods = np.ravel(periods)
    levels = np.ravel(levels)[:, None]
    lower, upper = sample.intervals.T
    high = sample.extreme == "high"
    if high:
        counts = (sample.exact > levels).sum(axis=1) + (lower >= levels) @ sample.weights
    else:
        counts = (sample.exact < levels).sum(axis=1) + (upper <= levels) @ sample.weights
    chances = special.bdtrc(counts - 1, sample.size, 1 / (periods * sample.events_per_year))
    odd = (periods >= _SHORTEST_DESIGN) & (counts > 1) & (chances < _BELIEVABLE / among)
    if not odd.any():
        return []
    worst = np.where(odd, chances, np.inf).argmin()
    text = (
        f"the record has {'exceeded' if high else 'fallen below'} the {periods[worst]:g}-year "
        f"design level, {figure(levels[worst, 0], 4)}, {counts[worst]:.0f} times in "
        f"{sample.years:.0f} years, which has a chance of {chances[worst]:.1%} if that level is "
        "right; it may be unsafe, so look for a second kind of event, or try another distribution "
        "or prior"
    )
    return [Doubt(Code.DESIGN_LEVEL_EXCEEDED, text)]


def beyond_reach(periods: ArrayLike) -> list[Doubt]:
    text = (
        "a level is beyond the reach of the fitted distribution, so its return period is infinite"
    )
    return [Doubt(Code.IMPOSSIBLE_LEVEL, text)] if np.isinf(periods).any() else []
