"""The doubts that only a Bulletin 17C study can have, and its case for the review."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pyhydro.analyses.bulletin17c.model import LOWEST_SKEW, ExpectedMoments
from pyhydro.analyses.bulletin17c.outliers import Screening, sample_of_peaks
from pyhydro.analyses.bulletin17c.perception import FEWEST_YEARS, FlowIntervals
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.of_levels import beyond_record
from pyhydro.checks.doubts.of_sample import change, wild_bounds
from pyhydro.checks.doubts.review import reviewed_levels
from pyhydro.checks.screening import doubts_among, stationarity
from pyhydro.distributions.registry import find_law
from pyhydro.inference.intervals import Interval
from pyhydro.records.history import unlikely_threshold
from pyhydro.records.record import origin_of

#: The Bulletin lists floods up to this return period, from any record.
_LONGEST_LISTED_PERIOD = 500
#: A peak is not wild if its logarithm is within so many standard deviations of the mean.
_ORDINARY_DEVIATIONS = 3.5
#: A break is sought among the low outliers too at this level, which chance hardly ever reaches.
_HIDDEN_BREAK_LEVEL = 0.001
#: The Bulletin asks for a review if the station and regional skews differ by more.
_LARGEST_SKEW_GAP = 0.5
#: PeakFQ's error of the station skew is doubted if the true one is so many times as large.
_LARGEST_MSE_RATIO = 5


def case_for_review(intervals: FlowIntervals, screening: Screening, fit: ExpectedMoments) -> Case:
    """Return the screened sample, with the doubts whose cause the fit allows for."""
    sample = screening.sample
    allowed_for = {Code.UNUSED_HISTORY}
    if sample.record is not None and origin_of(sample.record).coded is not None:
        allowed_for |= {Code.DAM_FAILURE, Code.CENSORED_PEAKS}
    # On logarithms, a flood far above the others is ordinary in a dry basin.
    largest_ordinary = fit.theta.mean + _ORDINARY_DEVIATIONS * fit.theta.sd
    if np.log10(sample.given.max(initial=0)) <= largest_ordinary:
        allowed_for.add(Code.WILD_VALUE)
    # Without its low floods, a sample cannot test the whole distribution.
    has_threshold = intervals.threshold_lower[screening.in_sample] > 0
    is_truncated = screening.low.any() or has_threshold.any()
    law = None if is_truncated else find_law("logpearson3")
    return Case(sample, law, allowed_for=frozenset(allowed_for))


def reviewed_flows(case: Case, levels: Interval, record_length: int) -> Interval:
    """Return the flows with their doubts. No period that the Bulletin lists is called too long."""
    doubts = []
    ends = np.array([levels.estimate, levels.lower, levels.upper])
    is_flowing = np.not_equal(levels.estimate, 0)
    if (np.isnan(ends) & is_flowing).any():
        text = "the confidence limits cannot be computed for this record"
        doubts.append(Doubt(Code.FAILED_LIMIT, text))
    periods = np.ravel(levels.at)
    doubts += beyond_record(periods[periods > _LONGEST_LISTED_PERIOD], record_length)
    case = replace(case, allowed_for=case.allowed_for | {Code.BEYOND_RECORD})
    return reviewed_levels(case, replace(levels, warnings=tuple(doubts)))


def hidden_break(case: Case, intervals: FlowIntervals, screening: Screening) -> list[Doubt]:
    """Return a doubt about a plain break that the review's sample does not show.

    After a large step, the smaller part of the record is censored as low outliers.
    """
    if not screening.low.any():
        return []
    every_peak = sample_of_peaks(intervals, intervals.exact & ~intervals.historic)
    plain = (test for test in stationarity(every_peak) if test.pvalue < _HIDDEN_BREAK_LEVEL)
    breaks = [doubt for doubt in doubts_among(plain) if doubt.code == Code.BREAK]
    if breaks and any(doubt.code == Code.BREAK for doubt in change(case)):
        return []
    return breaks


def _unlikely_thresholds(intervals: FlowIntervals) -> Iterator[Doubt]:
    """Yield a doubt for each threshold under which too many years are said to have stayed.

    Such a threshold is too low, or in another unit. A peak that the agency coded as less than a
    flow was observed to be so, and does not count.
    """
    upper = intervals.upper
    stayed_under = (intervals.lower == 0) & (upper == intervals.threshold_lower) & (upper > 0)
    stayed_under &= ~intervals.less_than
    for threshold in np.unique(upper[stayed_under]):
        in_period = (intervals.threshold_lower == threshold) & ~intervals.less_than
        period_length = in_period.sum()
        years_under = (stayed_under & in_period).sum()
        other_flows = upper[intervals.threshold_lower < threshold]
        remedy = Remedy("thresholds")
        yield from unlikely_threshold(threshold, period_length, years_under, other_flows, remedy)


def _flood_above_bound(intervals: FlowIntervals, fit: ExpectedMoments) -> Iterator[Doubt]:
    """Yield a doubt if a negative skew bounds the distribution under the largest flood."""
    moments = fit.theta
    if moments.skew >= 0:
        return
    bound = np.power(10.0, moments.mean - 2 * moments.sd / moments.skew)
    largest_flood = intervals.lower.max()
    if bound < largest_flood:
        text = (
            f"the fitted distribution is bounded above at {figure(bound)}, but a flood reached "
            f"{figure(largest_flood)}"
        )
        yield Doubt(Code.EXCLUDED_VALUES, text)


def _small_skew_error(
    intervals: FlowIntervals, screening: Screening, fit: ExpectedMoments
) -> Iterator[Doubt]:
    """Yield a doubt if PeakFQ's rule takes many years under a threshold for a complete record."""
    years_under = int((~intervals.exact & (intervals.lower == 0)).sum())
    if years_under <= intervals.exact.sum():
        return
    censored_mse = fit.censored_station_mse()
    if censored_mse > _LARGEST_MSE_RATIO * fit.station_mse:
        remedy = Remedy("low_outlier_threshold", screening.test.threshold)
        text = (
            f"since the test finds low outliers, PeakFQ's rule takes all {len(intervals):,} years "
            f"as measured, and gives the station skew a mean square error of "
            f"{fit.station_mse:.2g}; allowing for the {years_under:,} years under a threshold, it "
            f"is {censored_mse:.2g}. The weighted skew and the confidence limits rest on the "
            f"former; for the latter, give {remedy}"
        )
        yield Doubt(Code.UNCERTAIN_SKEW_ERROR, text, remedy)


def study_doubts(
    intervals: FlowIntervals, screening: Screening, fit: ExpectedMoments
) -> Iterator[Doubt]:
    """Yield the doubts about the years and their fit that the shared review cannot raise."""
    yield from intervals.doubts
    if intervals.record is not None:
        # The review may allow for a wild peak of its own, but not for one of a long record.
        yield from (each for each in intervals.record.warnings if each.code == Code.WILD_VALUE)
    yield from _unlikely_thresholds(intervals)
    yield from wild_bounds(screening.sample, intervals.lower[~screening.in_sample])
    yield from _small_skew_error(intervals, screening, fit)
    if len(intervals) < FEWEST_YEARS:
        yield Doubt(Code.FEW_VALUES, f"Bulletin 17C asks for {FEWEST_YEARS} years or more")
    if fit.skews.option != "station" and fit.skews.regional_mse == 0:
        text = (
            "the regional skew has no error, so the confidence limits take it as exact, and are "
            "too narrow"
        )
        yield Doubt(Code.EXACT_SKEW, text, Remedy("regional_skew_mse"))
    if not fit.solved:
        text = (
            "the covariance of the moments could not be solved for this short or heavily censored "
            "record, so a first-order one stands in: the confidence limits, and a weighted skew, "
            "are rough, and will differ from PeakFQ's"
        )
        yield Doubt(Code.ROUGH_COVARIANCE, text)
    if fit.theta.skew <= LOWEST_SKEW:
        yield Doubt(Code.PARAMETER_ON_LIMIT, f"the skew rests on its floor of {LOWEST_SKEW}")
    yield from _flood_above_bound(intervals, fit)


def fit_notes(fit: ExpectedMoments) -> Iterator[str]:
    """Yield a note if some years were dry, and one if the weighted skews are far apart."""
    every_year = np.ones(1)
    if fit.is_dry(every_year).all():
        yield "No flow is given at an AEP above the share of years that had any."
    skew_gap = abs(fit.station.skew - (fit.skews.regional or 0))
    if fit.skews.option == "weighted" and skew_gap > _LARGEST_SKEW_GAP:
        yield (
            f"The station and regional skews differ by more than {_LARGEST_SKEW_GAP}, so the "
            "Bulletin asks for a look at the data and the basin."
        )
