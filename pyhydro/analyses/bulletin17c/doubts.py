"""The doubts that only a Bulletin 17C study can have, and its case for the review."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.model import LOWEST_SKEW, ExpectedMoments
from pyhydro.analyses.bulletin17c.outliers import FEWEST
from pyhydro.analyses.bulletin17c.perception import FloodYears
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.messages import figure
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.ranks import mann_kendall
from pyhydro.distributions.registry import find_law
from pyhydro.inference.sample import Sample
from pyhydro.records.description import Description
from pyhydro.records.record import description_of, origin_of


def case_of(table: FloodYears, fit: ExpectedMoments) -> Case:
    """The sample is the gauged peaks that the fit takes as exact."""
    import pandas as pd

    record = table.origin.record
    exact = (table.lower == table.upper) & ~table.historic & ~fit.low
    gauged = table.lower[exact]
    description = Description() if record is None else description_of(record)
    sample = replace(
        Sample.of(gauged, replace(description, dated=table.origin.dated)),
        record=record,
        gauged=pd.Series(gauged, pd.Index(table.years[exact], name="year"))
        if table.origin.dated
        else None,
    )
    allowed_for = {Code.UNUSED_HISTORY}
    if record is not None and origin_of(record).coded is not None:
        allowed_for |= {Code.DAM_FAILURE, Code.CENSORED_PEAKS}
    mean, variance, _ = fit.theta
    # On logarithms, a flood far above the others is ordinary in a dry basin.
    if np.log10(gauged.max(initial=0)) <= mean + 3.5 * variance**0.5:
        allowed_for.add(Code.WILD_VALUE)
    # Without its low floods, a sample cannot test the whole distribution.
    whole = not (fit.low.any() or (table.threshold_lower[exact] > 0).any())
    return Case(
        sample, find_law("logpearson3") if whole else None, allowed_for=frozenset(allowed_for)
    )


def _unlikely_thresholds(table: FloodYears) -> Iterator[Doubt]:
    """A threshold in another unit, or too low, claims quiet years that the others belie."""
    quiet = (table.lower == 0) & (table.upper == table.threshold_lower) & (table.upper > 0)
    for level in np.unique(table.upper[quiet]):
        own = table.threshold_lower == level
        others = table.threshold_lower < level
        share = ((table.upper[others] <= level).sum() + 1) / (others.sum() + 2)
        chance = special.bdtrc((quiet & own).sum() - 1, own.sum(), share)
        if others.sum() >= FEWEST and chance < 1e-6:
            text = (
                f"{(quiet & own).sum()} of {own.sum()} years are taken to have stayed under "
                f"{figure(level)}, which only {share:.0%} of the other years do; check that "
                "threshold and its unit, since it lowers the floods"
            )
            yield Doubt(Code.UNLIKELY_THRESHOLD, text, Remedy("thresholds"))


def doubts(table: FloodYears, fit: ExpectedMoments) -> Iterator[Doubt]:
    yield from table.origin.warnings
    yield from _unlikely_thresholds(table)
    if len(table.years) < FEWEST:
        yield Doubt(Code.FEW_VALUES, f"Bulletin 17C asks for {FEWEST} years or more")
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
    mean, variance, skew = fit.theta
    if skew <= LOWEST_SKEW:
        yield Doubt(Code.PARAMETER_ON_LIMIT, f"the skew rests on its floor of {LOWEST_SKEW}")
    largest = table.lower.max()
    if skew < 0 and (bound := np.power(10.0, mean - 2 * variance**0.5 / skew)) < largest:
        text = (
            f"the fitted distribution is bounded above at {figure(bound)}, but a flood reached "
            f"{figure(largest)}"
        )
        yield Doubt(Code.EXCLUDED_VALUES, text)


def notes(fit: ExpectedMoments) -> Iterator[str]:
    if fit.is_dry(np.ones(1)).all():
        yield "No flow is given at an AEP above the share of years that had any."
    if fit.skews.option == "weighted" and abs(fit.station_skew - (fit.skews.regional or 0)) > 0.5:
        yield (
            "The station and regional skews differ by more than 0.5, so the Bulletin asks for a "
            "look at the data and the basin."
        )


class Trend(NamedTuple):
    """Kendall's test on the gauged peaks, and the median of their slopes, for each year."""

    tau: float
    pvalue: float
    slope: float
    n: int


def trend_in(table: FloodYears) -> Trend | None:
    import pandas as pd

    gauged = table.gauged
    if (n := int(gauged.sum())) < 3:
        return None
    years = table.years[gauged]
    # Sen's slope needs only the years between the peaks, whatever their era.
    peaks = pd.Series(table.lower[gauged], pd.Index(years - years[0] + 1000, name="year"))
    found = mann_kendall(peaks, slope=True, confidence_level=None)
    return Trend(found.s / math.comb(n, 2), found.pvalue, found.slope, n)
