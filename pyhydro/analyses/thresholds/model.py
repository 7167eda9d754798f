"""Fits to the peaks over a range of thresholds, and the rule that suggests one."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected
from pyhydro.base.wording import named
from pyhydro.checks import annual_check
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.inference import intervals
from pyhydro.inference.fitting import infer
from pyhydro.inference.sample import Sample
from pyhydro.records.sampling import IndependentPeaks

FEWEST = 15
_MOST_PER_YEAR = 6
_CANDIDATES = 20
#: The simulated samples behind each test of fit.
SIMULATIONS = 199
_LEVEL = 0.1
RULE = (
    "The suggestion is the lowest threshold from which the fits hold: at it and at the three "
    "next, Anderson-Darling accepts the Pareto distribution at 10% and the annual maxima do not "
    "contradict the peaks; and its level lies inside the confidence interval of every higher "
    "threshold."
)


class TriedThreshold(NamedTuple):
    threshold: float
    n: int
    per_year: float
    mean_excess: float
    mean_excess_lower: float
    mean_excess_upper: float
    shape: float
    shape_lower: float
    shape_upper: float
    level: float
    level_lower: float
    level_upper: float
    pvalue: float
    contradicts: bool


def candidates(peaks: IndependentPeaks) -> list[float]:
    """Rising thresholds that leave from six peaks a year down to fifteen in all."""
    ranked = np.append(np.sort(peaks.series.to_numpy())[::-1], peaks.floor)
    most = min(len(ranked) - 1, round(_MOST_PER_YEAR * peaks.exposure.years()))
    if most < FEWEST:
        raise DataError(
            f"a choice of threshold needs {FEWEST} peaks or more, and three years; give a longer "
            f"record, or let more peaks count with {named('separation')} or {named('trough')}"
        )
    levels = np.unique(ranked[np.geomspace(FEWEST, most, _CANDIDATES).round().astype(int)])
    return [float(level) for level in levels if (ranked > level).sum() >= FEWEST - 3]


def examine(sample: Sample, period: float, level: float, seed: int) -> TriedThreshold | None:
    """The default fit to a sample of peaks, or None if it has none."""
    threshold = sample.description.threshold
    assert threshold is not None
    excess = sample.exact - threshold
    student = special.stdtrit(len(excess) - 1, (1 + level) / 2)
    margin = student * excess.std(ddof=1) / len(excess) ** 0.5
    try:
        result = infer(annual_check.usual_model(sample), sample, "auto", 1000, seed)
        with collected():
            pvalue = goodness_of_fit(result, "ad", SIMULATIONS, seed).pvalue
        params = intervals.parameters(result, level)
        found = intervals.return_level(result, period, level)
    except (DataError, FitError):
        return None
    return TriedThreshold(
        threshold=threshold,
        n=len(excess),
        per_year=sample.events_per_year,
        mean_excess=float(excess.mean()),
        mean_excess_lower=float(excess.mean() - margin),
        mean_excess_upper=float(excess.mean() + margin),
        shape=float(params.estimate[-1]),
        shape_lower=float(params.lower[-1]),
        shape_upper=float(params.upper[-1]),
        level=found.estimate,
        level_lower=found.lower,
        level_upper=found.upper,
        pvalue=pvalue,
        contradicts=annual_check.contradiction(result) is not None,
    )


def suggest(rows: list[TriedThreshold]) -> TriedThreshold | None:
    for i, row in enumerate(rows):
        accepted = all(r.pvalue >= _LEVEL and not r.contradicts for r in rows[i : i + 4])
        if accepted and all(r.level_lower <= row.level <= r.level_upper for r in rows[i + 1 :]):
            return row
    return None
