"""One fit: the estimate, and the draws that measure its uncertainty."""

import copy
import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Seed, choice, generator
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import counted
from pyhydro.base.missing import code_doubts
from pyhydro.base.native import FAMILY
from pyhydro.base.wording import named, one_of, option
from pyhydro.distributions.composite import Truncated
from pyhydro.distributions.law import Law
from pyhydro.inference import draws
from pyhydro.inference.estimate import Estimates, Status, estimate
from pyhydro.inference.groups import RatingErrors
from pyhydro.inference.importance import weighted_posterior
from pyhydro.inference.lattice import lattice_numbers
from pyhydro.inference.mcmc import MCMC, Diagnostics, sample_posterior
from pyhydro.inference.model import Model
from pyhydro.inference.monte_carlo import Scheme
from pyhydro.inference.profile import has_profile
from pyhydro.inference.sample import Sample
from pyhydro.inference.titles import METHOD_TITLES, UNCERTAINTY_TITLES

# Renard (2016), II.4, with the two methods added here. The first that applies is the default.
_ALLOWED = {
    "mom": ("pboot", "boot", "none"),
    "lmom": ("pivotal", "pboot", "boot", "none"),
    "ml": ("profile", "pboot", "boot", "normal", "none"),
    "bayes": ("bayes", "none"),
}
_UNCERTAINTIES = ("auto", "none", "boot", "pboot", "normal", "bayes", "pivotal", "profile")
_NOT_IN_HYDRO3 = ("pivotal", "profile")
_ROUNDS = 500
_HYDRO3_SPELLINGS = {"ml": "normal", "bay": "bayes"}
#: The rows of `draws`, unless `n_sim` is given.
USUAL_DRAWS = 1000
#: By default the limits have their own draws: so many, for a sample of up to so many values. A
#: longer sample has narrow limits, for which the usual draws are enough.
_PIVOTAL_DRAWS = {50: 6144, 500: 4096}
_POSTERIOR_POINTS = {60: 24576, 2000: 8192}
#: Weighted points replace a chain if they are worth this many times its effective size.
_LEAST_GAIN_ON_CHAIN = 2


class LimitDraws(NamedTuple):
    """The draws whose percentiles are a fit's confidence limits."""

    params: Array
    #: The mass at zero that goes with each, if the sample has zeros.
    zero_shares: Array | None
    #: The rate of peaks that goes with each, over the sample's own, if that is uncertain.
    rate_ratios: Array | None
    scheme: Scheme
    #: As `n_sim`, this gives the same limits. For a posterior it is the chain's number of draws.
    n_sim: int
    n_failed: int


@dataclass
class Rated:
    """A fit's errors of rating. Its sample is then corrected by the median `factors`."""

    errors: RatingErrors
    factors: Array
    log_jacobian: float
    recorded: Sample
    #: Where only the priors fix the scale of the flows, each group's share of them; or zeros.
    shares: Array
    draws: Array | None = None


@dataclass(eq=False)
class Inference:
    model: Model
    sample: Sample
    params: Array
    uncertainty: str
    #: What went wrong in drawing. The review adds every other doubt.
    warnings: list[Doubt]
    held: bool
    draws: Array | None = None
    #: The mass at zero that goes with each draw.
    zero_draws: Array | None = None
    #: For quasi-random draws, the number of each one's lattice.
    lattices: Integers | None = None
    n_sim: int = 0
    n_failed: int = 0
    diagnostics: Diagnostics | None = None
    rating: Rated | None = None
    #: The rate of peaks that goes with each draw, over the sample's own.
    rate_draws: Array | None = None
    #: Where the limits have their own draws, the state of the generator that will make them.
    limit_rng: np.random.Generator | None = None
    #: Those draws are at least so many. It must be set before they are made.
    fewest_limit_draws: int = 0
    _limit_draws: LimitDraws | None = field(default=None, init=False, repr=False)

    @property
    def limit_draws(self) -> LimitDraws | None:
        """The draws behind the limits, which are made on first use; None if there are no draws."""
        if self._limit_draws is None and self.draws is not None:
            with np.errstate(all="ignore"):
                self._limit_draws = _refined_draws(self) or _own_draws(self, self.draws)
        return self._limit_draws

    @property
    def has_uncertain_rate(self) -> bool:
        """Whether the values are peaks, whose number is a Poisson count. HYDRO 3 ignores that."""
        description = self.sample.description
        kernel = self.model.law.kernel
        is_pareto = kernel is not None and kernel.family == FAMILY.pareto
        are_peaks = description.threshold is not None or (description.counts_events and is_pareto)
        return are_peaks and self.model.convention != "hydro3"


def choose_uncertainty(model: Model, asked: str, censored: bool = False) -> str:
    asked = choice(_HYDRO3_SPELLINGS.get(str(asked).lower(), asked), "uncertainty", _UNCERTAINTIES)
    if asked == "none" or (model.is_given and asked == "auto"):
        return "none"
    if model.is_given:
        raise DataError(
            "every parameter is fixed, so there are no confidence intervals; use "
            + option("uncertainty", "none")
        )
    obstacles = {
        "pivotal": not draws.has_pivot(model)
        and "it needs a distribution with a free location and scale, and at most one shape",
        "profile": not has_profile(model)
        and "it needs a single distribution whose location or scale is free",
        "normal": model.law.kernel is None and "it needs a single distribution",
        "pboot": censored and "how new samples would be censored is unknown",
    }
    possible = [name for name in _ALLOWED[model.method] if not obstacles.get(name)]
    if asked == "auto":
        published = model.convention == "hydro3"
        return next(name for name in possible if not (published and name in _NOT_IN_HYDRO3))
    if asked not in possible:
        reason = f" here: {obstacles[asked]}" if asked in _ALLOWED[model.method] else ""
        raise DataError(
            f"{option('uncertainty', asked)} does not go with {option('method', model.method)}"
            f"{reason}; use {one_of('uncertainty', possible)}"
        )
    return asked


def refuse_second_mass(model: Model, split_zeros: bool) -> None:
    if split_zeros and (model.law.massed or model.law.discrete):
        raise DataError(
            f"{model.law.in_words} has its own mass at zero, so {named('split_zeros')} does not "
            "apply"
        )


def _refuse(model: Model, sample: Sample, status: int) -> ValueError:
    law = model.law
    n = sample.size - sample.zeros
    if status == Status.TOO_FEW:
        found = (
            "is empty" if not sample.size else f"is too short, with {counted(n, 'usable value')}"
        )
        missing = "".join(f" ({note})" for note in sample.losses())
        return DataError(
            f"the sample {found}{missing}; {law.in_words} needs at least {model.fewest}"
        )
    if status == Status.CONSTANT and sample.weights.size:
        return DataError(
            "one value would agree with every observation, so no distribution can be fitted"
        )
    if status == Status.CONSTANT:
        return DataError(
            f"the sample is constant: all {n} values are equal, so no distribution can be fitted"
        )
    if status == Status.OUTSIDE_LAW:
        low = sample.exact[0] if sample.exact.size else np.nan
        advice = "".join(f"; {doubt}" for doubt in code_doubts(low))
        if law.logarithmic and sample.batch.zeros[0]:
            advice = f"; {option('split_zeros', True)} sets zeros apart"
        return DataError(
            f"{law.in_words} needs {law.outside(sample.batch)[1]}, but the sample runs from "
            f"{low:g} to {sample.batch.largest[0]:g}{advice}"
        )
    reason = law.refusal()
    if model.method in ("ml", "bayes") and not law.discrete:
        reason = "the likelihood has no maximum that explains every value"
    if model.fixed or model.priors:
        given = "priors" if model.priors else "fixed values"
        reason = f"none agrees with both the sample and the {given}"
    return FitError(f"no {law.title} fit by {METHOD_TITLES[model.method]}: {reason}")


def _refuse_straddling(law: Truncated, intervals: Array) -> None:
    lower, upper = intervals.T
    if (across := (lower < law.threshold) & (upper > law.threshold)).any():
        raise DataError(
            "a truncated distribution must know whether each value reaches its threshold "
            f"{law.threshold:g}, which one between {lower[across][0]:g} and {upper[across][0]:g} "
            "does not say; for a single distribution with a mass at zero, use "
            f"{option('split_zeros', True)}"
        )


def _estimate(model: Model, sample: Sample) -> Estimates:
    found = estimate(model, sample.batch, sample.intervals, sample.fitted_weights[None])
    if found.status[0]:
        raise _refuse(model, sample, found.status[0])
    return found


def _masses(law: Law, params: Array, sample: Sample) -> tuple[Array, Array]:
    """For each interval, the probability that it holds a fitted value, and that it holds a zero."""
    below, above = (law.probability(sample.intervals.T, up, *params) for up in (False, True))
    inside = np.where(below[0] < 0.5, below[1] - below[0], above[0] - above[1])
    return (1 - sample.zero_share) * inside, np.where(
        sample.intervals[:, 0] > 0, 0.0, sample.zero_share
    )


def _share_zeros(model: Model, sample: Sample, found: Estimates) -> tuple[Sample, Estimates]:
    """A year known only to lie under a level may have been a zero. Expectation and maximisation
    share such years between the mass and the distribution, and end at the maximum of the joint
    likelihood."""
    unsure = sample.intervals[:, 0] <= 0
    gauged = sample.zeros + len(sample.exact)
    sample = replace(sample, nonzero=np.where(unsure, 1 - sample.zeros / gauged, 1.0))
    for _ in range(_ROUNDS):
        found = _estimate(model, sample)
        before = sample.zero_share
        # The mass is cheap to update and slow to settle, so it takes many steps to each fit.
        inside = _masses(model.law, found.params[0], sample)[0] / (1 - before)
        share = before
        for _ in range(_ROUNDS):
            nonzero = (1 - share) * inside / ((1 - share) * inside + share * unsure)
            share = float(sample.zeros + sample.weights @ (1 - nonzero)) / sample.size
        sample = replace(sample, nonzero=nonzero)
        if abs(share - before) < 1e-9:
            return sample, found
    raise FitError("the mass at zero and the distribution did not settle on a common maximum")


def infer(
    model: Model,
    sample: Sample,
    uncertainty: str,
    n_sim: int | None,
    rng: Seed,
    mcmc: MCMC | None = None,
) -> Inference:
    """Return the estimate and its draws. Floating-point warnings are expected to be off.

    With neither `n_sim` nor `mcmc`, pivotal and Bayesian limits get their own, finer draws.
    """
    law = model.law
    censored = bool(sample.weights.size)
    single = law.kernel is not None or isinstance(law, Truncated)
    if censored and (model.method in ("mom", "lmom") or not single or law.discrete):
        raise DataError(
            f"censored data need {option('method', 'ml')} or {option('method', 'bayes')}, and one "
            f"continuous distribution with a likelihood; not {law.in_words} by "
            f"{METHOD_TITLES.get(model.method, 'given parameters')}"
        )
    refuse_second_mass(model, sample.split_zeros)
    if censored and law.logarithmic and (sample.intervals[:, 1] <= 0).any():
        raise DataError(f"{law.in_words} needs positive values, but an upper bound is not positive")
    uncertainty = choose_uncertainty(model, uncertainty, censored)
    if censored and isinstance(law, Truncated):
        _refuse_straddling(law, sample.intervals)
    found = _estimate(model, sample)
    if censored and sample.zeros:
        sample, found = _share_zeros(model, sample, found)
    params = found.params[0]
    held = bool(found.held[0])
    result = Inference(model, sample, params, uncertainty, [], held)
    if uncertainty not in ("none", "profile"):
        rng = generator(rng)
        is_left_open = n_sim is None and mcmc is None and model.convention != "hydro3"
        if is_left_open and uncertainty in ("pivotal", "bayes") and not law.discrete:
            result.limit_rng = copy.deepcopy(rng)
        _draw(result, USUAL_DRAWS if n_sim is None else n_sim, rng, mcmc or MCMC())
    return result


def _draw(result: Inference, count: int, rng: np.random.Generator, mcmc: MCMC) -> None:
    model = result.model
    params = result.params
    sample = result.sample
    notes = result.warnings
    if result.uncertainty == "bayes":
        rows, result.diagnostics, poor = sample_posterior(model, params, sample, mcmc, rng)
        notes += poor
    elif result.uncertainty == "pivotal":
        rows = draws.pivotal(model, params, sample, count, rng)
    elif result.uncertainty == "normal":
        rows, pressed = draws.normal(model, params, sample, count, rng)
        if pressed:
            text = (
                "a parameter rests on a limit, where the normal approximation does not hold; the "
                "draws keep it fixed, so the confidence intervals are too narrow"
            )
            notes.append(Doubt(Code.PARAMETER_ON_LIMIT, text))
    else:
        refits: list[Estimates] = (
            list(draws.resample(model, params, sample, count, rng))
            if result.uncertainty == "boot"
            else [fits for _, fits in draws.simulate(model, params, len(sample.exact), count, rng)]
        )
        rows = np.concatenate([fits.params for fits in refits])
        if (held := sum(int(fits.held.sum()) for fits in refits)) > count / 100:
            text = (
                f"{held} of {count} refits have no regular maximum, and count with their shape held"
            )
            notes.append(Doubt(Code.HELD_REFITS, text))
    good = np.isfinite(rows).all(axis=1)
    result.draws = rows[good]
    if result.uncertainty == "pivotal" and draws.is_quasi_random(count):
        result.lattices = lattice_numbers(count)[good]
    result.n_sim = len(rows)
    result.n_failed = int((~good).sum())
    if result.n_failed:
        what = "draws are invalid"
        if "boot" in result.uncertainty:
            what = f"{UNCERTAINTY_TITLES[result.uncertainty]} refits failed"
        message = f"{result.n_failed} of {len(rows)} {what}"
        if good.mean() < 0.1:
            raise FitError(
                f"{message}, so there is no confidence interval; try another distribution, or "
                + option("uncertainty", "none")
            )
        text = f"{message}; the confidence intervals rest on the others, and may be too narrow"
        notes.append(Doubt(Code.FAILED_REFITS, text))
    draw_frequencies(result, rng)


def draw_frequencies(result: Inference, rng: np.random.Generator) -> None:
    """Give each draw a share of zeros and a rate of peaks, from Jeffreys' posteriors."""
    if result.draws is None:
        return
    sample = result.sample
    if sample.zeros:
        result.zero_draws = rng.beta(*sample.zero_posterior, len(result.draws))
    if result.has_uncertain_rate:
        result.rate_draws = rng.gamma(sample.size + 0.5, 1 / sample.size, len(result.draws))


def _own_draws(result: Inference, params: Array) -> LimitDraws:
    """Return the fit's `draws`, which are these `params`, as those of its limits."""
    chain = result.diagnostics.settings if result.diagnostics else None
    scheme = Scheme(chain, result.lattices)
    return LimitDraws(
        params, result.zero_draws, result.rate_draws, scheme, result.n_sim, result.n_failed
    )


def _refined_draws(result: Inference) -> LimitDraws | None:
    """Return quasi-random draws for the limits alone, or None where the fit's own must serve."""
    counts = _POSTERIOR_POINTS if result.diagnostics else _PIVOTAL_DRAWS
    size = len(result.sample.exact)
    count = next((count for longest, count in counts.items() if size <= longest), None)
    if result.limit_rng is None or result.draws is None or count is None:
        return None
    count = max(count, result.fewest_limit_draws)
    rng = copy.deepcopy(result.limit_rng)
    refined = replace(result, warnings=[])
    if result.diagnostics is None:
        try:
            _draw(refined, count, rng, MCMC())
        except FitError:
            return None
        assert refined.draws is not None
        return _own_draws(refined, refined.draws)
    chain_size = min(result.diagnostics.effective_size.values())
    points = weighted_posterior(
        result.model, result.params, result.sample, result.draws, count, rng
    )
    if points is None or points.effective_count < _LEAST_GAIN_ON_CHAIN * chain_size:
        return None
    refined.draws = points.params
    draw_frequencies(refined, rng)
    scheme = Scheme(result.diagnostics.settings, points.lattices, points.weights, chain_size)
    return _own_draws(refined, points.params)._replace(scheme=scheme)


def log_likelihood(result: Inference) -> float:
    sample = result.sample
    law = result.model.law
    p = result.params
    total = law.loglik(sample.exact, *p) + (result.rating.log_jacobian if result.rating else 0.0)
    if sample.weights.size:
        total += float(sample.weights @ np.log(np.add(*_masses(law, p, sample))))
    if sample.zeros:
        share = sample.zero_share
        total += sample.zeros * math.log(share) + len(sample.exact) * math.log1p(-share)
    return total
