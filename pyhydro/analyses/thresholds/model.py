"""Fits to the peaks over a range of thresholds, and the rule that suggests one."""

from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, caveat
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, figure, in_unit
from pyhydro.base.wording import named
from pyhydro.checks import annual_check
from pyhydro.checks.goodness import goodness_of_fit
from pyhydro.inference import intervals
from pyhydro.inference.fitting import Inference, infer
from pyhydro.inference.monte_carlo import NamedError
from pyhydro.inference.sample import Sample
from pyhydro.records.sampling import IndependentPeaks

FEWEST = 15
_MOST_PER_YEAR = 6
_CANDIDATES = 20
#: The simulated samples behind each test of fit.
SIMULATIONS = 199
_LEVEL = 0.1
#: The Monte Carlo standard error of a p-value at that level.
_PVALUE_ERROR = (_LEVEL * (1 - _LEVEL) / SIMULATIONS) ** 0.5
#: Under this skew, the limits of a mean need no correction.
_LEAST_SKEW = 1e-6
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


class Settings(NamedTuple):
    """What is asked of the fit at every threshold."""

    period: float
    confidence_level: float
    n_sim: int | None
    seed: int


class Examination(NamedTuple):
    """One threshold's row, and the Monte Carlo errors of the limits of its level."""

    row: TriedThreshold
    limit_errors: list[NamedError]
    #: The doubt that the draws are too few for those limits, if they are.
    few_draws: tuple[Doubt, ...] = ()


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


def mean_excess(excess: Array, level: float) -> tuple[float, float, float]:
    """Return the mean of the excesses, and its lower and upper confidence limits.

    Excesses are skewed, so Student's limits are corrected by Hall's transformation (1992).
    """
    size = len(excess)
    mean = float(excess.mean())
    deviation = float(excess.std(ddof=1))
    student = special.stdtrit(size - 1, (1 + level) / 2)
    scores = np.array([student, -student]) / size**0.5
    skew = float(np.mean((excess - mean) ** 3)) / deviation**3 if deviation else 0.0
    if abs(skew) > _LEAST_SKEW:
        scores = 3 / skew * (np.cbrt(1 + skew * (scores - skew / (6 * size))) - 1)
    lower, upper = (mean - deviation * scores).tolist()
    return mean, lower, upper


def fit_peaks(sample: Sample, seed: int, n_sim: int | None = None) -> Inference:
    """Return the usual fit to the peaks over one threshold, with its draws."""
    return infer(annual_check.usual_model(sample), sample, "auto", n_sim, seed)


def examine(sample: Sample, settings: Settings) -> Examination | None:
    """Return what the default fit to a sample of peaks shows, or None if it has no fit."""
    period, level, n_sim, seed = settings
    threshold = sample.description.threshold
    assert threshold is not None
    excess = sample.exact - threshold
    mean, mean_lower, mean_upper = mean_excess(excess, level)
    try:
        result = fit_peaks(sample, seed, n_sim)
        with collected():
            pvalue = goodness_of_fit(result, "ad", SIMULATIONS, seed).pvalue
        params = intervals.parameters(result, level)
        found = intervals.return_level(result, period, level)
    except (DataError, FitError):
        return None
    row = TriedThreshold(
        threshold=threshold,
        n=len(excess),
        per_year=sample.events_per_year,
        mean_excess=mean,
        mean_excess_lower=mean_lower,
        mean_excess_upper=mean_upper,
        shape=float(params.estimate[-1]),
        shape_lower=float(params.lower[-1]),
        shape_upper=float(params.upper[-1]),
        level=found.estimate,
        level_lower=found.lower,
        level_upper=found.upper,
        pvalue=pvalue,
        contradicts=annual_check.contradiction(result) is not None,
    )
    which = f" from the peaks over {figure(threshold, 6)}"
    few_draws = tuple(doubt for doubt in found.warnings if doubt.code == Code.FEW_DRAWS)
    return Examination(row, intervals.level_errors(result, found, which), few_draws)


def suggest(rows: list[TriedThreshold]) -> TriedThreshold | None:
    """Return the lowest row that meets the `RULE`, or None if none does."""
    for i, row in enumerate(rows):
        accepted = all(r.pvalue >= _LEVEL and not r.contradicts for r in rows[i : i + 4])
        if accepted and all(r.level_lower <= row.level <= r.level_upper for r in rows[i + 1 :]):
            return row
    return None


def _shifted(examination: Examination, score: float) -> TriedThreshold:
    """Return the row with its p-value raised and its limits widened by so many standard errors."""
    row = examination.row
    errors = {named.error.side: named.error.error for named in examination.limit_errors}
    return row._replace(
        pvalue=row.pvalue + score * _PVALUE_ERROR,
        level_lower=row.level_lower - score * errors.get("lower", 0),
        level_upper=row.level_upper + score * errors.get("upper", 0),
    )


def notes_on_suggestion(examined: list[Examination], unit: str | None) -> list[str]:
    """Return a note if two Monte Carlo standard errors could change the suggestion."""
    lenient = [_shifted(each, 2) for each in examined]
    strict = [_shifted(each, -2) for each in examined]
    lowest = suggest(lenient) or lenient[-1]
    highest = suggest(strict) or strict[-1]
    if lowest.threshold == highest.threshold:
        return []
    span = in_unit(f"{figure(lowest.threshold, 6)} to {figure(highest.threshold, 6)}", unit)
    text = (
        f"The suggestion may change with the seed, from {span}, because a p-value or a limit "
        "is close to what the rule asks. Compare the levels of those thresholds."
    )
    return [caveat(text)]
