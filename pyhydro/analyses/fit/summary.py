"""All that is computed for the summary of one fit. `report.py` only lays it out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyhydro.analyses.fit.doubts import with_prior_dependence
from pyhydro.analyses.fit.hydro3 import Hydro3Output, hydro3_output
from pyhydro.base.arguments import Numbers
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, caveat
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, figure, in_unit
from pyhydro.base.wording import named, option
from pyhydro.checks import screening
from pyhydro.checks.doubts.case import Case
from pyhydro.checks.doubts.review import reviewed_levels, with_curve_tested
from pyhydro.checks.goodness import NAMES, goodness_of_fit
from pyhydro.distributions.distribution import Distribution
from pyhydro.inference import intervals, joint, threshold
from pyhydro.inference.design.levels import ShapePrior, cached_predictive, check_prior
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference, infer, log_likelihood
from pyhydro.inference.intervals import Interval
from pyhydro.inference.statistics import statistics_by_scale
from pyhydro.priors import Prior
from pyhydro.report.sample import periods_for

#: The simulated samples behind each test of fit.
SIMULATIONS = 999
#: A shape this near to zero leaves the kind of tail uncertain, whatever its limits.
_NEAR_ZERO = 0.02
#: From fewer values, the calibration finds the profile's upper limit too low.
_FEWEST_FOR_PROFILE = 50


def approximation_in(fitted: Inference) -> str | None:
    """Return in words the approximation that the estimate takes, or None if it is exact."""
    model = fitted.model
    approximated = model.law.approximation(model.method)
    if approximated is None or model.convention == "exact":
        return None
    (exact,) = estimate(replace(model, convention="exact"), fitted.sample.batch).params
    if np.allclose(fitted.params, exact, rtol=1e-12, atol=0):
        return None
    name = "shape" if "shape" in model.free else model.free[0]
    root = figure(exact[model.law.parameters.index(name)], 7)
    return (
        f"{approximated}, as in HYDRO 3; with {option('convention', 'exact')} the {name} is {root}"
    )


def location_in_words(fitted: Inference) -> str | None:
    """Return in words that the location was put on the smallest value, or None if it was not."""
    model = fitted.model
    if "location" not in model.free or model.method not in ("mom", "ml"):
        return None
    location = fitted.params[model.law.parameters.index("location")]
    if not fitted.sample.exact.size or location != fitted.sample.exact[0]:
        return None
    if model.method == "ml":
        return "the smallest value, where the likelihood peaks"
    return (
        "the smallest value, as in HYDRO 3, so the fit has the sample's mean and standard "
        f"deviation but not its skew; {option('method', 'lmom')} estimates all three parameters"
    )


def tail_in_words(fitted: Inference, confidence_level: float) -> str:
    """Return whether the tail is heavy or bounded, and whether the shape's limits leave it open."""
    model = fitted.model
    upper = fitted.sample.extreme == "high"
    law, params = intervals.whole_law(fitted)
    distribution = Distribution(law, params)
    text = distribution.tail(fitted.sample.extreme)
    if math.isfinite(distribution.support()[upper]):
        text = in_unit(text, fitted.sample.description.unit)
    if model.law.kernel is None or model.law.kernel.bounded or "shape" not in model.free:
        return text
    place = model.law.parameters.index("shape")
    shape = intervals.member_of(intervals.parameters(fitted, confidence_level), place)
    if not (shape.lower < 0 < shape.upper or abs(shape.estimate) < _NEAR_ZERO):
        return text
    why = "the shape's confidence interval spans zero"
    if np.isnan(shape.lower):
        why = "the shape is near zero"
    if law.heavy(upper, *params):
        side = "upper" if upper else "lower"
        return f"no {side} bound, but {why}, so the kind of tail is uncertain"
    flipped = fitted.params.copy()
    flipped[place] *= -1
    if model.law.heavy(upper, *flipped):
        return f"{text}, but {why}, so the bound is uncertain"
    return text


def notes_on_profile(fitted: Inference) -> list[str]:
    """Return a note if the limits are those of the profile likelihood, and the record is short."""
    model = fitted.model
    sample = fitted.sample
    is_plain_profile = fitted.uncertainty == "profile" and not model.priors
    is_short = sample.size < _FEWEST_FOR_PROFILE and not sample.weights.size
    if not (is_plain_profile and is_short and sample.extreme == "high" and "shape" in model.free):
        return []
    text = (
        f"From fewer than {_FEWEST_FOR_PROFILE} values, the profile likelihood can put the upper "
        "limit of a rare level too low about twice as often as it should."
    )
    if "lmom" in model.law.methods:
        text += f" The limits of {option('method', 'lmom')} hold better."
    return [caveat(text)]


class StatedDesign(NamedTuple):
    """The design levels of a summary, with what they rest on; or why a fit has none."""

    levels: Interval | None
    prior: ShapePrior | None = None
    ties_remark: str | None = None
    refusal: str | None = None
    notes: Sequence[str] = ()

    @classmethod
    def refused(cls, error: DataError | FitError, prior: Prior | None) -> "StatedDesign":
        """Return why there is no design level. If a `prior` asked for one, raise the error."""
        if prior is not None:
            raise type(error)(f"{named('design_prior')} cannot be used: {error}") from None
        return cls(None, refusal=f"There is no design level: {error}.")


def stated_design(
    fitted: Inference, periods: Numbers, confidence_level: float, prior: Prior | None
) -> StatedDesign:
    """Return the reviewed design levels of a summary, under this prior or else the default."""
    try:
        check_prior(prior)
        posterior = cached_predictive(fitted, prior)
    except (DataError, FitError) as error:
        return StatedDesign.refused(error, prior)

    def reviewed_at(periods: Numbers) -> Interval:
        return reviewed_levels(Case.of(fitted), posterior.levels(periods, confidence_level))

    levels = with_curve_tested(reviewed_at(periods), reviewed_at, fitted.sample.events_per_year)
    if prior is None:
        levels = with_prior_dependence(fitted, levels, posterior.prior)
    notes = []
    if np.size(levels.at):
        notes = posterior.notes_on_seed(float(np.max(levels.at)), levels.confidence_level)
    return StatedDesign(levels, posterior.prior, posterior.ties_remark, notes=notes)


class RatingEffect(NamedTuple):
    """The factors of a fit with errors of rating, and its return levels without those errors."""

    factors: Interval
    levels_without: Interval


class Summary:
    """Everything that is said about one fit, computed once."""

    def __init__(
        self,
        fitted: Inference,
        periods: Numbers | None,
        confidence_level: float,
        seed: int | None,
        design_prior: Prior | None = None,
    ) -> None:
        self.result = fitted
        self.sample = fitted.sample
        self.seed = seed
        periods = periods_for(self.sample, periods)
        levels = intervals.return_level(fitted, periods, confidence_level)
        self.levels = reviewed_levels(Case.of(fitted), levels)
        self.confidence_level = levels.confidence_level
        self.design_prior = design_prior
        self.design = stated_design(fitted, periods, confidence_level, design_prior)
        self.parameters = intervals.parameters(fitted, self.confidence_level)
        self.loglik = log_likelihood(fitted)
        self.tail = tail_in_words(fitted, self.confidence_level)
        self.approximation = approximation_in(fitted)
        self.location = location_in_words(fitted)
        self.has_threshold_limits = threshold.has_own_limits(fitted)
        self.threshold_doubts = threshold.threshold_doubts(fitted)
        self.statistics = statistics_by_scale(self.sample.exact, fitted.model.law.logarithmic)

    @cached_property
    def rating_effect(self) -> RatingEffect | None:
        """What the errors of rating do, if the fit has any."""
        fitted = self.result
        if fitted.rating is None:
            return None
        recorded = fitted.rating.recorded
        without = infer(
            fitted.model, recorded, fitted.uncertainty, 0, self.seed or 0, joint.SETTINGS
        )
        return RatingEffect(
            intervals.rating_factors(fitted, self.confidence_level),
            intervals.return_level(without, self.levels.at, self.confidence_level),
        )

    @cached_property
    def tests_of_fit(self) -> tuple[list[screening.Finding], list[Doubt]]:
        """The tests of fit, which a censored sample lacks, and the doubts that they raise."""
        findings = []
        failures = []
        with collected() as raised:
            for test in () if self.sample.weights.size else ("ks", "ad"):
                try:
                    outcome = goodness_of_fit(self.result, test, SIMULATIONS, self.seed or 0)
                except FitError as error:
                    failures.append(Doubt(Code.FAILED_REFITS, str(error)))
                else:
                    findings.append(screening.of_goodness(outcome))
        return findings, failures + raised

    @cached_property
    def hydro3(self) -> Hydro3Output | None:
        """The rest of HYDRO 3's output, under its convention."""
        if self.result.model.convention != "hydro3":
            return None
        findings, _ = self.tests_of_fit
        calibrated = (each.pvalue for each in findings if each.test.startswith(NAMES["ks"]))
        return hydro3_output(self.result, next(calibrated, None))

    @property
    def tests_of_change(self) -> tuple[screening.Finding, ...]:
        """The tests for a trend and for a break."""
        return screening.stationarity(self.sample)
