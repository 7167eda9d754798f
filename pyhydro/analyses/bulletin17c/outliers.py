"""The screening for potentially influential low floods, and the sample that it leaves.

The multiple Grubbs-Beck test (Cohn and others, 2013) sorts the decimal logarithms of the peaks,
x(1) <= ... <= x(n). For each rank r up to n/2, its statistic is

    w(r) = (x(r) - mean) / sd,

where the mean and the deviation are those of the n - r larger values. The p-value p(r) is the
chance of so low a statistic in a normal sample. The number K of low outliers is the greater of

    the outward sweep: the largest r with p(r) < 0.005, and
    the inward sweep: the number of successive p(r) < 0.10, from r = 1.

The threshold is the flow of x(K + 1). If half the peaks are zero, PeakFQ takes the single
Grubbs-Beck test on the m positive peaks instead:

    log10(threshold) = mean - sd (-0.9043 + 3.345 sqrt(log10 m) - 0.4046 log10 m).

A year that lies wholly under the threshold is a low outlier, and the fit censors it.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from pyhydro.analyses.bulletin17c.perception import FEWEST_YEARS, FlowIntervals
from pyhydro.base.arguments import Array, Mask, real
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.native import bulletin17c
from pyhydro.base.wording import named
from pyhydro.inference.sample import Sample

#: Three moments need at least so many exact peaks.
FEWEST_EXACT = 3
#: The significance levels of the two sweeps.
_OUTWARD_LEVEL = 0.005
_INWARD_LEVEL = 0.10
#: PeakFQ takes the logarithm of this flow for that of zero.
_LEAST_FLOW = 1e-20
#: Two numbers are taken as equal if they differ by less than this share.
ROUNDING = 1e-12
_UNTESTED: Array = np.empty(0)


def logarithms(flows: Array) -> Array:
    """Return the decimal logarithms of the flows, with -20 for a flow of zero."""
    return np.log10(np.maximum(flows, _LEAST_FLOW))


class LowOutlierTest(NamedTuple):
    """The threshold for low outliers, and how it was found."""

    rule: Literal["multiple", "single", "given"]
    #: A year wholly under this flow is a low outlier. It is zero if there is no threshold.
    threshold: float
    #: The fit knows only that a low outlier lies under this flow.
    ceiling: float
    #: The lower half of the sample of the multiple test, in order, and the p-value of each.
    flows: Array = _UNTESTED
    pvalues: Array = _UNTESTED


@dataclass(frozen=True, eq=False)
class Screening:
    """The outcome of the screening, which comes before the estimate."""

    test: LowOutlierTest
    #: Which of the study's years are low outliers.
    low: Mask
    #: Which of them are in the sample.
    in_sample: Mask
    #: The exact peaks of the systematic record, without the low outliers. The fit adds the historic
    #: peaks and the censored years, which no test of the review could take as a random sample.
    sample: Sample


def _given_threshold(flow: float) -> LowOutlierTest:
    """Return the user's threshold, checked."""
    flow = real(flow, "low_outlier_threshold")
    if flow < 0:
        raise DataError(f"{named('low_outlier_threshold')} is a flow, and cannot be {flow:g}")
    return LowOutlierTest("given", flow, flow)


def _single_grubbs_beck(positive_flows: Array) -> LowOutlierTest:
    """Return the threshold of the single test. The flows must be in order."""
    log_flows = np.log10(positive_flows)
    log_size = np.log10(len(positive_flows))
    critical_value = 3.345 * log_size**0.5 - 0.4046 * log_size - 0.9043
    threshold = 10 ** (log_flows.mean() - log_flows.std(ddof=1) * critical_value)
    retained = positive_flows[positive_flows >= threshold * (1 - ROUNDING)]
    return LowOutlierTest("single", float(threshold), float(retained.min()))


def _multiple_grubbs_beck(flows: Array) -> LowOutlierTest:
    """Return the threshold of the multiple test. The flows must be in order."""
    half = len(flows) // 2
    pvalues = bulletin17c.outlier_pvalues(logarithms(flows), half)
    ranks = np.arange(1, half + 1)
    outward_count = ranks[pvalues < _OUTWARD_LEVEL].max(initial=0)
    inward_count = np.cumprod(pvalues < _INWARD_LEVEL).sum()
    count = max(outward_count, inward_count)
    threshold = float(flows[count]) if count else 0.0
    return LowOutlierTest("multiple", threshold, threshold, flows[:half], pvalues)


def _grubbs_beck(intervals: FlowIntervals) -> LowOutlierTest:
    """Return the threshold of the test that suits the record."""
    peaks = intervals.upper[intervals.exact & ~intervals.historic]
    # A year that is known to lie under every peak counts at its upper bound.
    flows = np.sort([*peaks, *intervals.upper[intervals.tested_bounds]])
    if len(peaks) < FEWEST_EXACT or len(flows) < FEWEST_YEARS:
        raise DataError(
            f"the record has {counted(len(peaks), 'gauged peak')}, and Bulletin 17C and its test "
            f"for low outliers need {FEWEST_YEARS}; {named('low_outlier_threshold')} replaces the "
            "test"
        )
    positive_flows = flows[flows > 0]
    zeros = len(flows) - len(positive_flows)
    if zeros >= len(flows) // 2 and len(positive_flows) > 1:
        return _single_grubbs_beck(positive_flows)
    return _multiple_grubbs_beck(flows)


def sample_of_peaks(intervals: FlowIntervals, in_sample: Mask) -> Sample:
    """Return the sample of these years' peaks, with the description and record they came with."""
    import pandas as pd

    peaks = intervals.lower[in_sample]
    sample = replace(Sample.of(peaks, intervals.description), record=intervals.record)
    if not intervals.description.dated:
        return sample
    years = pd.Index(intervals.years[in_sample], name="year")
    return replace(sample, gauged=pd.Series(peaks, years))


def screen(intervals: FlowIntervals, threshold: float | None) -> Screening:
    """Return the low outliers and the sample that they leave. A `threshold` replaces the test."""
    test = _grubbs_beck(intervals) if threshold is None else _given_threshold(threshold)
    low = intervals.upper < test.threshold
    in_sample = intervals.exact & ~intervals.historic & ~low
    return Screening(test, low, in_sample, sample_of_peaks(intervals, in_sample))
