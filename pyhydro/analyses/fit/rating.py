"""A Bayesian fit with errors in the rating curve, as HBay models them (Neppel and others, 2010)."""

from dataclasses import replace
from functools import partial

import numpy as np

from pyhydro.base.arguments import Array, Integers, Seed, generator
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.native import likelihood, rating
from pyhydro.base.wording import named, option
from pyhydro.distributions.samples import Batch
from pyhydro.inference import joint
from pyhydro.inference.draws import kernel_sample
from pyhydro.inference.fitting import Inference, Rated, choose_uncertainty, draw_frequencies, infer
from pyhydro.inference.groups import RatingErrors, corrected, groups_of, label_of, pivot_of, typical
from pyhydro.inference.mcmc import MCMC
from pyhydro.inference.model import LOCATION, SCALE, SHAPE, Model, prior_arrays
from pyhydro.inference.sample import Sample


def _observations(
    sample: Sample, groups: Integers
) -> tuple[Array, Integers, Array, Array, Integers]:
    """Sorted exact values and their groups; distinct intervals, their weights and groups."""
    lower = upper = sample.given
    if sample.censored is not None:
        lower = sample.censored.lower
        upper = sample.censored.upper
    exact = (lower == upper) & ((lower != 0) | (not sample.split_zeros))
    order = np.argsort(lower[exact])
    between = lower < upper
    rows, counts = np.unique(
        np.column_stack([lower, upper, groups])[between], axis=0, return_counts=True
    )
    return (
        lower[exact][order],
        groups[exact][order],
        rows[:, :2],
        counts.astype(float),
        rows[:, 2].astype(int),
    )


def _refuse(model: Model, sample: Sample, errors: object) -> None:
    if not isinstance(errors, RatingErrors):
        raise DataError(f"rating_errors takes a pyhydro.RatingErrors, not {errors!r:.60}")
    if model.method != "bayes":
        raise DataError(f"rating errors need {option('method', 'bayes')}, not {model.method!r}")
    if model.law.kernel is None or model.law.discrete:
        raise DataError(
            "rating errors need one continuous distribution with a likelihood, not "
            f"{model.law.in_words}"
        )
    if sample.zeros and sample.weights.size:
        raise DataError(f"rating errors do not go with both censoring and {named('split_zeros')}")
    pivot = pivot_of(errors)
    threshold = sample.description.threshold
    if threshold is not None and (pivot is None or pivot < threshold):
        raise DataError(
            "an error of rating would move the threshold of these peaks, and their rate with it; "
            f"fit the annual maxima instead, or leave out {named('rating_errors')}"
        )
    if pivot is not None and pivot < 0 and (model.law.logarithmic or sample.split_zeros):
        raise DataError(f"these flows are positive, so errors cannot start at {pivot:g}")


def _shares(model: Model, counts: Array) -> Array:
    """Each group's share of the observations, where nothing but the priors fixes the scale of the
    flows; and otherwise zeros. `counts` starts with the observations that are free of error."""
    stated = {*model.priors, *(name for name, value in model.fixed.items() if value)}
    if counts[0] or model.law.logarithmic or stated & {"location", "scale"}:
        return np.zeros(len(counts) - 1)
    return np.asarray(counts[1:] / counts.sum())


def infer_rated(
    model: Model,
    sample: Sample,
    errors: RatingErrors,
    uncertainty: str,
    rng: Seed,
    mcmc: MCMC | None,
) -> Inference:
    """Return the fit with the posterior median of each factor.

    Its parameters are the posterior mode for the flows that those factors correct, so a factor that
    is known gives the plain fit to the true flows.
    """
    _refuse(model, sample, errors)
    uncertainty = choose_uncertainty(model, uncertainty)
    plain = infer(model, sample, "none", 0, 0)
    groups = np.searchsorted([0, *errors.priors], groups_of(errors, sample))
    x, x_group, intervals, weights, interval_group = _observations(sample, groups)
    used = {*x_group.tolist(), *interval_group.tolist()}
    if empty := [label_of(errors, g) for j, g in enumerate(errors.priors, 1) if j not in used]:
        raise DataError(f"no observation is in {listed(empty)}, which has a prior of rating error")
    values, bounds, counts = kernel_sample(
        model, replace(sample, intervals=intervals, weights=weights)
    )
    problem = model.around(plain.params, wide=True)
    priors = list(errors.priors.values())
    pivot = pivot_of(errors)
    every = len(priors) + 1
    members = np.bincount(x_group, None, every) + np.bincount(interval_group, weights, every)
    shares = _shares(model, members.astype(float))
    # A flat prior on a location, or on a scale, gives larger flows more room, and so favours a
    # larger factor. Where no exact observation outweighs that, it is taken out.
    flat_parameters = 1 if LOCATION in model.held else 2
    arguments = (
        *problem,
        values,
        x_group if x.size else [-1],
        bounds,
        counts,
        interval_group if weights.size else [-1],
        model.law.logarithmic,
        *prior_arrays(dict(enumerate(priors)), len(priors)),
        flat_parameters * shares,
        pivot is not None,
        pivot or 0.0,
    )

    def published(points: Array) -> Array:
        padded = rating.rated_densities(*arguments, False, False, points.T)[1].T
        return np.hstack([model.unpadded(padded), np.exp(points[:, -len(priors) :])])

    def heights(points: Array) -> Array:
        return np.asarray(rating.rated_densities(*arguments, True, True, points.T)[0])

    target = joint.Target(
        partial(rating.rated_sweeps, *arguments), heights, len(x) + 8 * len(weights)
    )
    theta = likelihood.curvature(*problem, values, bounds, counts, model.padded(plain.params))[0]
    widths = np.where(np.arange(len(theta)) < SCALE, theta[SCALE], 1) / np.sqrt(len(x) + 3)
    theta[SCALE] = np.log(theta[SCALE])
    widths[SHAPE:] = widths[SHAPE:] / 2
    free = problem.held == 0
    (centres, spreads) = np.transpose([typical(p) for p in priors])
    root = np.diag([*widths[free], *np.minimum(spreads / centres, 0.2)])
    shape = joint.explore(target, np.r_[theta[free], np.log(centres)], root)
    size = len(plain.params)
    columns = {name: model.law.parameters.index(name) for name in model.free}
    columns |= {f"gamma{group}": size + j for j, group in enumerate(errors.priors)}
    rng = generator(0 if rng is None else rng)
    draws, diagnostics, poor = joint.sample(target, shape, published, columns, mcmc, rng)
    # The posterior of a factor is often nearly flat, so that its mode lies on an edge of its prior.
    factors = np.r_[1.0, np.median(draws[:, size:], axis=0)]
    true = replace(
        sample,
        batch=Batch.of(corrected(errors, x, factors[x_group])[None]),
        intervals=corrected(errors, intervals, factors[interval_group, None]),
        weights=weights,
    )
    result = replace(infer(model, true, "none", 0, 0), uncertainty=uncertainty)
    result.rating = Rated(
        errors, factors[1:], float(np.log(factors[x_group]).sum()), sample, shares
    )
    if 0 not in used:
        text = (
            "no observation is free of rating error, so only the priors fix the scale of the flows"
        )
        result.warnings.append(Doubt(Code.NO_EXACT_RATING, text))
    result.warnings += poor
    if uncertainty == "bayes":
        result.diagnostics = diagnostics
        result.draws = draws[:, :size]
        result.rating.draws = draws[:, size:]
        result.n_sim = len(draws)
        draw_frequencies(result, rng)
    return result
