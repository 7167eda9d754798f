"""A fit's predictive distribution, and its quantiles."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Numbers, Reals, confidence, floats, plain
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import FAMILY, likelihood
from pyhydro.base.wording import named, option
from pyhydro.distributions.registry import title_of
from pyhydro.inference.design import shapes
from pyhydro.inference.design.points import Nodes, limit_shares
from pyhydro.inference.design.quadrature import NO_POSTERIOR, Surface, in_upper_tail, integrate
from pyhydro.inference.fitting import Inference
from pyhydro.inference.intervals import Interval
from pyhydro.inference.model import SCALE, SHAPE, Model, Problem
from pyhydro.priors import Prior
from pyhydro.records.periods import tail_probability

#: The 95% point of chi-square with one degree of freedom.
_CONFLICT = 3.84
_FEWEST_DRAWS = 100
_MOST_UNASKED = 10_000
#: Nodes that share no shape are copied this often, a little apart, so that the limits are smooth.
_COPIES = 12


class ShapePrior(NamedTuple):
    prior: Prior
    #: The name of the distribution whose shape it is for.
    whose: str

    def __str__(self) -> str:
        return f"{self.prior!r} for the shape of {self.whose}"

    @property
    def in_words(self) -> str:
        return f"{self.prior!r} for the shape of the {title_of(self.whose)}"


@dataclass
class Predictive:
    result: Inference
    problem: Problem
    nodes: Nodes
    #: None for a distribution whose shape is not free.
    prior: ShapePrior | None
    warnings: list[Doubt]
    #: The squared normal score of the disagreement between the record and the prior.
    conflict: float = 0.0

    def exceedances(self, levels: Reals) -> Array:
        """For maxima: the chance that each node gives to exceeding a positive level, or its own."""
        y = np.log(np.maximum(levels, 0)) if self.result.model.law.logarithmic else levels
        tails = self.nodes.tail_probabilities(self.problem.sense * y)
        return np.asarray((1 - self._zero_shares()[1]) * tails)

    def drawn(self, count: int, rng: np.random.Generator) -> Predictive:
        """So many nodes of equal weight, taken evenly from the posterior and then shuffled."""
        return replace(self, nodes=self.nodes.resample(count, rng))

    def _zero_shares(self) -> tuple[float, Any]:
        """The mean of Jeffreys' posterior for the mass at zero, and a point of it for each node."""
        sample = self.result.sample
        if not sample.zeros:
            return 0.0, 0.0
        a, b = sample.zero_posterior
        points = special.betaincinv(a, b, (np.arange(89) + 0.5) / 89)
        return a / (a + b), points[np.arange(len(self.nodes.shape)) * 55 % 89]

    def _level(self, q: float, level: float) -> Array:
        """The design level and the limits."""
        high = self.result.sample.extreme == "high"
        sense = self.problem.sense
        mean, each = ((q - share * (not high)) / (1 - share) for share in self._zero_shares())
        dry = -math.inf * sense
        levels = self.nodes.quantiles(np.clip(each, 1e-300, 1 - 1e-16))
        estimate = dry
        if 0 < mean < 1:
            estimate = float(
                self.nodes.predictive_quantile(mean, None if np.ndim(each) else levels)
            )
        levels = np.where((each > 0) & (each < 1), levels, dry)
        ends = self.nodes.percentiles(sense * levels, limit_shares(level))
        found = np.array([sense * estimate, *ends])
        return np.exp(found) if self.result.model.law.logarithmic else found

    def levels(self, periods: Numbers, level: float) -> Interval:
        sample = self.result.sample
        level = confidence(level)
        q = tail_probability(periods, sample.events_per_year).ravel()
        rows = np.array([self._level(each, level) for each in q]).reshape(-1, 3).T
        notes = list(self.warnings)
        if sample.split_zeros:
            rows = np.maximum(rows, 0.0)
        elif sample.extreme == "low" and (rows < 0).any() and sample.stays_positive:
            if (rows[0] < 0).any():
                text = (
                    "a design level falls below zero, where no value is, and is given as zero: "
                    "this record cannot rule out that the river runs dry"
                )
                notes.append(Doubt("runs_dry", text))
            rows = np.maximum(rows, 0.0)
        at = np.array(floats(periods))
        estimate, lower, upper = (plain(row.reshape(at.shape)) for row in rows)
        return Interval(
            plain(at), estimate, lower, upper, level, "predictive", tuple(notes), "return_period"
        )


def refuse_design(model: Model, prior: object) -> None:
    law = model.law
    if prior is not None and not isinstance(prior, Prior):
        raise DataError(f"the prior must come from pyhydro.priors, not {prior!r:.60}")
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


def _reweighted(
    result: Inference, problem: Problem, carrier: shapes.Carrier, prior: Prior | None
) -> Nodes:
    """The sampler's draws, weighted for the priors that the fit left flat."""
    model = result.model
    if result.draws is None or result.uncertainty != "bayes":
        raise DataError(
            f"with these {named('priors')} a design level needs the draws of "
            + option("method", "bayes")
        )
    location, scale, shape, _ = likelihood.working_forms(*problem, model.padded(result.draws).T)
    logs = np.zeros(len(scale)) if "scale" in model.priors else -np.log(scale)
    if result.rating is not None and result.rating.draws is not None:
        # The change of prior for the scale must not move the factors from their own.
        logs = logs + np.log(result.rating.draws) @ result.rating.shares
    if prior is not None:
        at = carrier.references(shape)
        known = np.nan_to_num(at)
        slope = np.abs(carrier.working(known + 0.002) - carrier.working(known - 0.002))
        logs += np.where(np.isnan(at), -np.inf, shapes.log_prior(prior, known) - np.log(slope))
    if not np.isfinite(logs.max()):
        raise FitError(NO_POSTERIOR)
    weights = np.exp(logs - logs.max())
    upper = in_upper_tail(problem, result.sample)
    return Nodes(location, scale, shape, weights / weights.sum(), problem.family, upper)


# A summary and its plots share one posterior, or one for each season.
@lru_cache(maxsize=12)
def unasked(result: Inference) -> Predictive:
    """For a summary or a plot, which should not wait for what would hardly differ."""
    if len(result.sample.exact) > _MOST_UNASKED:
        raise DataError(
            f"beyond {_MOST_UNASKED:,} values it is slow and nearly the estimate, so it is "
            "computed only on request, by Fit.design_level"
        )
    return predictive(result)


def predictive(result: Inference, prior: Prior | None = None) -> Predictive:
    """Without a prior: the fit's own for the shape, or else the one for its kind of extreme."""
    model = result.model
    sample = result.sample
    refuse_design(model, prior)
    problem = model.around(result.params, wide=True)
    logarithmic = model.law.logarithmic
    carrier = shapes.carrier(problem, sample, model)
    own = model.priors.get("shape")
    free = SHAPE not in model.held
    sampled = bool(model.priors.keys() - {"shape"}) or bool(own and not (prior or carrier.same))
    sampled = sampled or result.rating is not None
    if sampled and own and prior:
        raise DataError("this fit has a prior of its own for the shape, so it takes no other")
    chosen = prior or own or (shapes.FLOODS if sample.extreme == "high" else shapes.LOW_FLOWS)
    if free and np.isnan(carrier.span).any():
        raise FitError(NO_POSTERIOR)
    whose = model.law.name if own and not prior else carrier.name
    notes = []
    conflict = 0.0
    if sampled:
        nodes = _reweighted(result, problem, carrier, chosen if free and not own else None)
        if (draws := nodes.effective_count) < _FEWEST_DRAWS:
            text = f"the design level rests on only {draws:.0f} draws; run more cycles"
            notes.append(Doubt("few_draws", text, Remedy("mcmc")))
    elif not free:
        held = np.full(_COPIES, problem.given[SHAPE])
        nodes = Surface(problem, sample, logarithmic).nodes(held, np.zeros(_COPIES))
    else:
        surface = Surface(problem, sample, logarithmic)
        nodes, preferred, conflict = integrate(
            surface, carrier, lambda k: shapes.log_prior(chosen, k)
        )
        # An empirical allowance, which keeps the warning rare in short records.
        conflict /= 1 + 12 / (sample.size - sample.zeros)
        if conflict > _CONFLICT:
            heavier = shapes.log_prior(chosen, np.array([preferred]))[0] < max(
                shapes.log_prior(chosen, np.linspace(preferred, 1, 4001))
            )
            risk = "may be unsafe" if heavier else "may be too cautious"
            text = (
                f"the record contradicts the design level's prior, {chosen!r}: alone it points to "
                f"a shape near {preferred:.2f}, a {'heavier' if heavier else 'lighter'} tail, "
                f"so the design level {risk}; give a prior from similar rivers"
            )
            notes.append(Doubt("prior_conflict", text))
    stated = ShapePrior(chosen, whose) if free else None
    return Predictive(result, problem, nodes, stated, notes, conflict)
