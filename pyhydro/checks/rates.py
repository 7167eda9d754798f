"""Whether peaks come at the rate that a model gives them."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure
from pyhydro.base.wording import analysis_named, either, option
from pyhydro.records.counts import Counts
from pyhydro.records.time import YEAR

_LEVEL = 0.01
_FEWEST_YEARS = 8
#: A list of peaks has a gap if its longest pause is as unlikely as this. Or it has several, if at
#: its rate it fills less than this share of its span, and its empty years are as unlikely as that.
_PAUSE_LEVEL = 0.002
_SHORT = 0.95
_EMPTY_LEVEL = 0.05


def dispersion(counts: Counts, expected: Array, fitted: int) -> tuple[float, int]:
    """The variance of the yearly counts over a Poisson process's, and its degrees of freedom."""
    means = counts.by_year(expected)
    # A sliver of a year with one peak in it would outweigh all the others.
    enough = means > np.median(means[means > 0]) / 4
    squares = (counts.by_year(counts.peaks) - means)[enough] ** 2 / means[enough]
    freedom = len(squares) - fitted
    return (float(squares.sum() / freedom) if freedom > 0 else 1.0), freedom


def score_pvalue(counts: Counts, expected: Array, design: Array, x: Array) -> float:
    """Rao's test for one more covariate x, beside those of the `design` that gave `expected`.

    Wet and dry years make counts vary more than a Poisson process's, which it allows for.
    """
    root = np.sqrt(expected)
    left = x - design @ np.linalg.lstsq(design * root[:, None], x * root, rcond=None)[0]
    information = expected @ left**2
    if not information > 1e-9 * (expected @ (x - x.mean()) ** 2):
        return 1.0
    slope = (counts.peaks - expected) @ left / information
    improved = expected * np.exp(slope * left)
    improved *= counts.peaks.sum() / improved.sum()
    spread, freedom = dispersion(counts, improved, design.shape[1] + 1)
    if freedom < _FEWEST_YEARS:
        return 1.0
    return float(special.fdtrc(1, freedom, slope**2 * information / max(spread, 1.0)))


def changing_rate(counts: Counts, x: Array, name: str, modelled: tuple[str, ...] = ()) -> Doubt:
    """`modelled` are the covariates that the rate follows already."""
    years = counts.years()
    upper = x > np.average(x, weights=years)
    low, high = (
        figure(counts.peaks[half].sum() / years[half].sum(), 2) for half in (~upper, upper)
    )
    halves = f"{low} a year where {name} is low, and {high} where it is high"
    if name == YEAR:
        halves = f"{low} a year in the first half of the record, and {high} in the second"
    remedy = Remedy("rate", (*modelled, name))
    text = (
        f"the rate of peaks changes, and these levels do not allow for it: it is {halves}; "
        f"{analysis_named('nonstationary')} models that with {option('rate', remedy.value)}"
    )
    return Doubt(Code.CHANGING_RATE, text, remedy)


def unmodelled(
    counts: Counts, relative: Array, design: Array, name: str, x: Array, modelled: tuple[str, ...]
) -> Iterator[Doubt]:
    """`relative` is each spell's rate under the model, in any unit."""
    expected = counts.years(relative) * relative
    expected *= counts.peaks.sum() / expected.sum()
    if not counts.hides_gaps and score_pvalue(counts, expected, design, x) < _LEVEL:
        yield changing_rate(counts, x, name, modelled)


def against_constant(counts: Counts, name: str, x: Array) -> Iterator[Doubt]:
    ones = np.ones(len(x))
    return unmodelled(counts, ones, ones[:, None], name, x, ())


def _longest_pause(counts: Counts, expected: Array) -> tuple[float, float, float]:
    """Return the first and last times of the least likely pause between peaks, and its p-value."""
    with_peaks = np.flatnonzero(counts.peaks)
    if len(with_peaks) < 2:
        return 0.0, 0.0, 1.0
    running = np.cumsum(expected)
    missed = running[with_peaks[1:] - 1] - running[with_peaks[:-1]]
    longest = int(missed.argmax())
    first, last = counts.times[with_peaks[longest : longest + 2]]
    return first, last, len(missed) * float(np.exp(-missed[longest]))


def _empty_years_pvalue(counts: Counts, expected: Array) -> float:
    """Return the chance of so many years without a peak, if the gauge watched through them all."""
    empty = np.count_nonzero(counts.by_year(counts.peaks) == 0)
    usual = np.exp(-counts.by_year(expected)).sum()
    return float(special.pdtrc(empty - 1, usual)) if empty else 1.0


def _unknown_gaps(counts: Counts, expected: Array) -> Doubt | None:
    """Return the doubt that a list of peaks has gaps which it does not show, or None."""
    if not counts.assumed:
        return None
    first, last, pvalue = _longest_pause(counts, expected)
    is_short = counts.stretch < _SHORT and _empty_years_pvalue(counts, expected) < _EMPTY_LEVEL
    if pvalue < _PAUSE_LEVEL:
        cause = f"there is no peak between {int(first)} and {int(last)}, which looks like a gap"
    elif counts.hides_gaps or is_short:
        cause = (
            f"at their rate these peaks make {counts.stretch:.0%} of the years that they span, so "
            "there are gaps, or the rate is wrong"
        )
    else:
        return None
    text = (
        f"{cause}; a gap counts as a time without floods, and may pass for a change of rate, so "
        f"take the peaks from the daily series{either(', and keep them in their Record', '')}"
    )
    return Doubt(Code.UNKNOWN_GAPS, text)


def of_model(counts: Counts, expected: Array, fitted: int) -> Iterator[Doubt]:
    """Yield the doubt that the peaks do not come as a modelled rate `expected`."""
    if gaps := _unknown_gaps(counts, expected):
        # They would explain any dispersion.
        yield gaps
        return
    spread, freedom = dispersion(counts, expected, fitted)
    if freedom > 0 and special.chdtrc(freedom, spread * freedom) < _LEVEL:
        text = (
            f"the yearly counts of peaks vary {spread:.1f} times as much as a Poisson process's, "
            "so the confidence limits are too narrow; trust the test by simulation, which allows "
            "for that"
        )
        yield Doubt(Code.DISPERSED_COUNTS, text)
