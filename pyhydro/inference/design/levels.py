"""A fit's predictive distribution, and its quantiles, which are the design levels.

With the likelihood L of the sample and a prior p for the shape k, the posterior of the location m,
the scale s and the shape is proportional to

    L(m, s, k) p(k) / s.

`quadrature` turns it into weighted nodes. A fit with other priors, or with errors of rating, has
its sampler's draws reweighted instead. The design level is the nodes' predictive quantile, and its
limits are percentiles of the nodes' own quantiles.

Where zeros are split off, a share z of the years is zero, and the nodes describe the others. The
probability q is then q / (1 - z) among those for maxima, and (q - z) / (1 - z) for minima.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers, Numbers, Reals, confidence, floats, plain
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import FAMILY, likelihood
from pyhydro.base.wording import either, named, option
from pyhydro.distributions.registry import title_of
from pyhydro.inference.design import shapes, ties
from pyhydro.inference.design.default_prior import default_prior
from pyhydro.inference.design.points import Nodes, limit_shares
from pyhydro.inference.design.quadrature import (
    NO_POSTERIOR,
    SampleLikelihood,
    in_upper_tail,
    integrate,
)
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.model import LOCATION, SCALE, SHAPE, Model, Problem
from pyhydro.inference.monte_carlo import Scheme, monte_carlo_notes
from pyhydro.priors import Prior
from pyhydro.records.periods import tail_probability

#: The 95% point of chi-square with one degree of freedom.
_CRITICAL_CONFLICT = 3.84
#: The conflict of n values is divided by 1 + this / n. That empirical allowance keeps the warning
#: rare in short records.
_SHORT_RECORD_ALLOWANCE = 12
#: The shapes at which a prior is searched for a higher density than at the record's own.
_SEARCHED_SHAPES = 4001
_FEWEST_EFFECTIVE_DRAWS = 100
#: A longer sample has no design level in a summary or a plot.
_LONGEST_SUMMARISED = 10_000
#: A summary and its plots share one posterior, or one for each of up to so many seasons.
_CACHED_POSTERIORS = 12
#: A held shape gets so many slices of nodes, a little apart, so that the limits are smooth.
_SLICES_AT_HELD_SHAPE = 12
#: Half the step of the central difference that gives the Jacobian of the shape.
_SHAPE_STEP = 0.002
#: Two successive Fibonacci numbers. The points (i, 55 i mod 89) are a Fibonacci lattice, which
#: pairs the nodes evenly with 89 quantiles of the share of zeros.
_LATTICE_STEP = 55
_LATTICE_SIZE = 89
#: The nearest that a tail probability may come to 0 and to 1.
_LEAST_PROBABILITY = 1e-300
_GREATEST_PROBABILITY = 1 - 1e-16


def _fibonacci_lattice(count: int) -> Integers:
    """Return the second coordinate of `count` points of the lattice, as whole numbers."""
    return np.arange(count) * _LATTICE_STEP % _LATTICE_SIZE


class ShapePrior(NamedTuple):
    """A prior, with the name of the distribution whose shape it is for."""

    prior: Prior
    distribution: str

    def __str__(self) -> str:
        """Return the prior and the distribution's short name."""
        return f"{self.prior!r} for the shape of {self.distribution}"

    @property
    def in_words(self) -> str:
        """The prior and the distribution's title, for a sentence of a report."""
        return f"{self.prior!r} for the shape of the {title_of(self.distribution)}"


class _ZeroShare(NamedTuple):
    """The probability of a zero, under Jeffreys' prior. Both are 0 for a sample without zeros."""

    mean: float
    #: A quantile of its posterior for each node.
    by_node: Reals


@dataclass
class Predictive:
    """The posterior of one fit, from which its design levels come."""

    result: Inference
    problem: Problem
    #: They describe the values, or their logarithms, times the problem's sense.
    nodes: Nodes
    #: None for a distribution whose shape is not free.
    prior: ShapePrior | None
    warnings: list[Doubt]
    #: The squared normal score of the disagreement between the record and the prior.
    conflict: float = 0.0
    #: What was done with zeros or ties that the fit went through, in a sentence.
    ties_remark: str | None = None
    #: How the nodes were drawn, unless they come from the quadrature.
    scheme: Scheme | None = None
    crowd: ties.Crowd | None = None

    def exceedances(self, levels: Reals) -> Array:
        """Return each node's probability that a maximum exceeds a positive level.

        There is one level, or one for each node.
        """
        observed_tails = 0.0 if self.crowd is None else self.crowd.least_exceedances(levels)
        if self.result.model.law.logarithmic:
            levels = np.log(np.maximum(levels, 0))
        tails = self.nodes.tail_probabilities(self.problem.sense * levels)
        tails = np.maximum(tails, observed_tails)
        return np.asarray((1 - self._zero_share().by_node) * tails)

    def resample(self, count: int, rng: np.random.Generator) -> Predictive:
        """Return the same posterior as `count` nodes of equal weight, in a random order."""
        return replace(self, nodes=self.nodes.resample(count, rng))

    def _zero_share(self) -> _ZeroShare:
        """Return the posterior of the probability of a zero."""
        sample = self.result.sample
        if not sample.zeros:
            return _ZeroShare(0.0, 0.0)
        a, b = sample.zero_posterior
        quantiles = special.betaincinv(a, b, (np.arange(_LATTICE_SIZE) + 0.5) / _LATTICE_SIZE)
        return _ZeroShare(a / (a + b), quantiles[_fibonacci_lattice(len(self.nodes.shape))])

    def _given_nonzero(self, probability: float, zero_share: Reals) -> Reals:
        """Return a tail probability among the values that are not zero.

        It lies outside (0, 1) where the level at that probability is zero.
        """
        if self.result.sample.extreme == "high":
            return probability / (1 - zero_share)
        return (probability - zero_share) / (1 - zero_share)

    def _level_and_limits(self, probability: float, confidence_level: float) -> Array:
        """Return the design level at one tail probability, and its lower and upper limits."""
        sense = self.problem.sense
        zero_share = self._zero_share()
        mean_tail = self._given_nonzero(probability, zero_share.mean)
        node_tails = self._given_nonzero(probability, zero_share.by_node)
        quantiles = self.nodes.quantiles(
            np.clip(node_tails, _LEAST_PROBABILITY, _GREATEST_PROBABILITY)
        )
        # A level among the zeros is minus infinity here, and is raised to zero at the end.
        design_level = -math.inf
        if 0 < mean_tail < 1:
            at_mean_tail = None if self.result.sample.zeros else quantiles
            design_level = sense * float(self.nodes.predictive_quantile(mean_tail, at_mean_tail))
        node_levels = np.where((node_tails > 0) & (node_tails < 1), sense * quantiles, -math.inf)
        limits = self.nodes.percentiles(node_levels, limit_shares(confidence_level))
        levels = np.array([design_level, *limits])
        is_zero = np.isneginf(levels)
        if self.result.model.law.logarithmic:
            levels = np.exp(levels)
        if self.crowd is None:
            return levels
        return np.where(is_zero, levels, self.crowd.bound_levels(levels, float(mean_tail)))

    def notes_on_seed(self, period: float, level: float) -> list[str]:
        """Return a note if the limits at this return period have a large Monte Carlo error."""
        sample = self.result.sample
        probability = float(tail_probability(period, sample.events_per_year))
        tail = self._given_nonzero(probability, self._zero_share().mean)
        if self.scheme is None or not 0 < tail < 1:
            return []
        quantiles = self.problem.sense * self.nodes.quantiles(tail)
        values = np.exp(quantiles) if self.result.model.law.logarithmic else quantiles
        drawn = {f"{period:g}-year design level": values}
        return monte_carlo_notes(drawn, level, sample.description.unit, self.scheme)

    def levels(self, periods: Numbers, level: float) -> Interval:
        """Return the design levels at these return periods, with limits at a confidence `level`."""
        sample = self.result.sample
        level = confidence(level)
        probabilities = tail_probability(periods, sample.events_per_year).ravel()
        columns = [self._level_and_limits(probability, level) for probability in probabilities]
        rows = np.array(columns).reshape(-1, 3).T
        notes = list(self.warnings)
        if sample.split_zeros:
            rows = np.maximum(rows, 0.0)
        elif sample.extreme == "low" and (rows < 0).any() and sample.stays_positive:
            if (rows[0] < 0).any():
                text = (
                    "a design level falls below zero, where no value is, and is given as zero: "
                    "this record cannot rule out that the river runs dry"
                )
                notes.append(Doubt(Code.RUNS_DRY, text))
            rows = np.maximum(rows, 0.0)
        at = np.array(floats(periods))
        estimate, lower, upper = (plain(row.reshape(at.shape)) for row in rows)
        return Interval(
            plain(at), estimate, lower, upper, level, "predictive", tuple(notes), "return_period"
        )


def check_prior(prior: object) -> None:
    """Raise a DataError unless this is a prior, or None."""
    if prior is not None and not isinstance(prior, Prior):
        raise DataError(f"the prior must come from pyhydro.priors, not {prior!r:.60}")


def refuse_design(model: Model, prior: object) -> None:
    """Raise a DataError if this model, or this prior of its shape, can have no design level."""
    law = model.law
    check_prior(prior)
    if model.is_given:
        raise DataError("a design level allows for uncertain parameters, and these are all given")
    if law.kernel is None or law.kernel.family in (FAMILY.beta, FAMILY.poisson):
        raise DataError(
            "a design level needs one continuous distribution with a likelihood and at most one "
            f"shape, which {law.in_words} is not; try {option('law', 'gev')}"
        )
    if SCALE in model.held:
        raise DataError("a design level needs a free scale")
    if prior is not None and SHAPE in model.held:
        raise DataError(f"the shape of {law.in_words} is not free here, so it takes no prior")


def _reweighted_draws(
    result: Inference, problem: Problem, mapping: shapes.ShapeMapping, prior: Prior | None
) -> Nodes:
    """Return the sampler's draws as nodes, weighted for the priors that the fit left flat.

    `prior` is that of the reference shape, or None where the draws need none.
    """
    model = result.model
    if result.uncertainty != "bayes" or (drawn := result.limit_draws) is None:
        raise DataError(
            f"with these {named('priors')} a design level needs the draws of "
            + option("method", "bayes")
        )
    location, scale, shape, _ = likelihood.working_forms(*problem, model.padded(drawn.params).T)
    log_weights = np.zeros(len(scale)) if "scale" in model.priors else -np.log(scale)
    if drawn.scheme.weights is not None:
        log_weights = log_weights + np.log(drawn.scheme.weights)
    if result.rating is not None and result.rating.draws is not None:
        # The change of prior for the scale must not move the factors from their own.
        log_weights = log_weights + np.log(result.rating.draws) @ result.rating.shares
    if prior is not None:
        references = mapping.to_reference(shape)
        unmapped = np.isnan(references)
        references = np.nan_to_num(references)
        above = mapping.to_working(references + _SHAPE_STEP)
        below = mapping.to_working(references - _SHAPE_STEP)
        log_densities = shapes.log_prior(prior, references) - np.log(np.abs(above - below))
        log_weights += np.where(unmapped, -np.inf, log_densities)
    if not np.isfinite(log_weights.max()):
        raise FitError(NO_POSTERIOR)
    weights = np.exp(log_weights - log_weights.max())
    upper = in_upper_tail(problem, result.sample)
    return Nodes(location, scale, shape, weights / weights.sum(), problem.family, upper)


def design_prior_in_words() -> str:
    """Return how the running face gives a design level its prior."""
    return either("prior= in design_level, or design_prior= in a summary", named("design_prior"))


def _prior_conflict(prior: Prior, likeliest_shape: float) -> Doubt:
    """Return the doubt that a record contradicts the prior, saying which way the level may err."""
    # The higher the reference shape, the lighter the tail.
    lighter_shapes = np.linspace(likeliest_shape, 1, _SEARCHED_SHAPES)
    log_densities = shapes.log_prior(prior, lighter_shapes)
    heavier = log_densities[0] < log_densities.max()
    risk = "may be unsafe" if heavier else "may be too cautious"
    text = (
        f"the record contradicts the design level's prior, {prior!r}: alone it points to "
        f"a shape near {likeliest_shape:.2f}, a {'heavier' if heavier else 'lighter'} tail, "
        f"so the design level {risk}; give a prior from similar rivers, with "
        + design_prior_in_words()
    )
    return Doubt(Code.PRIOR_CONFLICT, text, Remedy("design_prior"))


@lru_cache(maxsize=_CACHED_POSTERIORS)
def cached_predictive(result: Inference, prior: Prior | None) -> Predictive:
    """Return the predictive distribution for a summary or a plot.

    Unless a prior asks for it, a very long sample is refused, since neither should wait for what
    would hardly differ.
    """
    if prior is None and len(result.sample.exact) > _LONGEST_SUMMARISED:
        raise DataError(
            f"beyond {_LONGEST_SUMMARISED:,} values it is slow and nearly the estimate, so it is "
            "computed only on request, by Fit.design_level"
        )
    return predictive(result, prior)


def _needs_draws(result: Inference, prior: Prior | None) -> bool:
    """Return whether the fit has a rating, or any prior but one of the reference shape.

    The quadrature knows neither.
    """
    model = result.model
    if model.priors.keys() - {"shape"} or result.rating is not None:
        return True
    if not model.priors or prior is not None:
        return False
    problem = model.around(result.params, wide=True)
    return not shapes.shape_mapping(problem, result.sample, model).is_identity


def predictive(result: Inference, prior: Prior | None = None) -> Predictive:
    """Return the predictive distribution of a fit, under a prior for the reference shape.

    Without a `prior` it takes the fit's own, or else the default for the sample.
    """
    model = result.model
    refuse_design(model, prior)
    fit_prior = model.priors.get("shape")
    uses_fit_prior = fit_prior is not None and prior is None
    if needs_draws := _needs_draws(result, prior):
        if fit_prior and prior:
            raise DataError("this fit has a prior of its own for the shape, so it takes no other")
        ties.refuse_ties(result)
    result, of_zeros, _ = ties.split_zeros(result)
    are_excesses = model.kernel.family == FAMILY.pareto and model.held.get(LOCATION) == 0
    shape_prior = prior or fit_prior or default_prior(result.sample, are_excesses)
    result, of_ties, crowd = ties.censor_ties(result)
    ties_remark = " ".join(filter(None, [of_zeros, of_ties])) or None
    sample = result.sample
    problem = model.around(result.params, wide=True)
    mapping = shapes.shape_mapping(problem, sample, model)
    shape_is_free = SHAPE not in model.held
    if shape_is_free and np.isnan(mapping.span).any():
        raise FitError(NO_POSTERIOR)

    doubts = []
    conflict = 0.0
    scheme = None
    if needs_draws:
        missing_prior = shape_prior if shape_is_free and not fit_prior else None
        nodes = _reweighted_draws(result, problem, mapping, missing_prior)
        assert result.limit_draws is not None
        scheme = result.limit_draws.scheme._replace(weights=nodes.weights)
        if (draws := nodes.effective_count) < _FEWEST_EFFECTIVE_DRAWS:
            text = f"the design level rests on only {draws:.0f} draws; run more cycles"
            doubts.append(Doubt(Code.FEW_DRAWS, text, Remedy("mcmc")))
    elif not shape_is_free:
        sample_likelihood = SampleLikelihood(problem, sample, model.law.logarithmic)
        held_shapes = np.full(_SLICES_AT_HELD_SHAPE, problem.given[SHAPE])
        nodes = sample_likelihood.nodes(held_shapes, np.zeros(_SLICES_AT_HELD_SHAPE))
    else:
        sample_likelihood = SampleLikelihood(problem, sample, model.law.logarithmic)
        nodes, likeliest_shape, conflict = integrate(sample_likelihood, mapping, shape_prior)
        conflict /= 1 + _SHORT_RECORD_ALLOWANCE / (sample.size - sample.zeros)
        if conflict > _CRITICAL_CONFLICT:
            doubts.append(_prior_conflict(shape_prior, likeliest_shape))

    distribution = model.law.name if uses_fit_prior else mapping.reference_name
    stated_prior = ShapePrior(shape_prior, distribution) if shape_is_free else None
    return Predictive(
        result, problem, nodes, stated_prior, doubts, conflict, ties_remark, scheme, crowd
    )
