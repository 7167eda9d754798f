"""The p-value of a statistic of fit, from simulating samples and refitting them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import warn
from pyhydro.checks.rounding import rounding_of
from pyhydro.distributions.samples import Batch
from pyhydro.inference import draws
from pyhydro.inference.dependence import midranks
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference
from pyhydro.inference.model import Model

#: The statistic of each sorted row of values, under its own row of parameters.
Measure = Callable[[Array, Array], Any]

FEWEST = 19
#: With fewer samples, a second round adds more noise than it takes away bias.
_FEWEST_FOR_TWO_ROUNDS = 99


def _populations(model: Model, values: Array, params: Array) -> Array:
    """The parameters to simulate from: each sample's best estimate, whatever the fit's method.

    Moments understate a heavy tail, and closed forms may exclude a value. Samples from such a
    fit are unlike those of the true distribution, and the test would miss its level.
    """
    best = params.copy()
    left = np.arange(len(values))
    if model.method in ("mom", "lmom") and "ml" in model.law.methods:
        for method in ("ml", "lmom"):
            if left.size and method != model.method:
                with suppress(DataError):
                    found = estimate(replace(model, method=method), Batch(values[left]))
                    regular = (found.status == 0) & ~found.held
                    best[left[regular]] = found.params[regular]
                    left = left[~regular]
    return best


def _second_round(
    model: Model,
    measure: Measure,
    values: Array,
    params: Array,
    rng: draws.Rng,
    written: Callable[[Array], Array],
) -> Array:
    """Treats each simulated sample as the record, and simulates one more from it.

    Where the new sample has a fit, a column holds both statistics and the shape between them.
    """
    populations = _populations(model, values, params)
    batch = Batch.of(written(model.law.sample(rng, values.shape, *populations.T[..., None])))
    fits = estimate(model, batch)
    kept = fits.status == 0
    return np.array(
        [
            measure(values[kept], params[kept]),
            measure(batch.values[kept], fits.params[kept]),
            populations[kept, model.law.parameters.index("shape")],
        ]
    )


def _normal_scores(values: Array) -> Array:
    scores: Array = special.ndtri(midranks(values) / (len(values) + 1))
    return scores


def _at_one_shape(statistics: Array, shapes: Array, second: Array) -> Array:
    """Scores of the statistics, the record's first, less what each owes to its sample's shape.

    The error in the shape goes together with the statistic, which biases a p-value simulated at
    the estimate. This is Beran's prepivoting (1988), with a regression over the second round in
    place of a whole bootstrap for each sample.
    """
    scores, later = np.split(_normal_scores(np.concatenate([statistics, second])), [len(shapes)])
    # A rank cannot say how far the record lies past every simulation.
    if scores[0] > max(scores[1:].max(), later.max()):
        return statistics
    powers = np.vander(_normal_scores(shapes), 3)
    adjusted: Array = scores - powers @ np.linalg.lstsq(powers[1:], later, rcond=None)[0]
    return adjusted


def simulated_pvalue(
    result: Inference, measure: Measure, observed: float, n_sim: int, rng: draws.Rng
) -> tuple[float, int]:
    """The p-value, and how many of the simulations had no fit."""
    model = result.model
    law = result.model.law
    twice = "shape" in model.free and law.kernel is not None and n_sim >= _FEWEST_FOR_TWO_ROUNDS
    population = _populations(model, result.sample.batch.values, result.params[None])[0]
    parts: list[Any] = []
    x = result.sample.exact
    # Only a bound that the law or the caller sets is sure to hold for the record too.
    bounded = law.logarithmic or "location" in {**law.pinned, **model.fixed}
    limits = law.support(*population) if bounded else (-np.inf, np.inf)
    written = np.asarray if law.discrete or law.massed else rounding_of(x, *limits)
    for batch, fits in draws.simulate(model, population, len(x), n_sim, rng, written):
        if (fitted := fits.status == 0).any():
            kept = batch.values[fitted], fits.params[fitted]
            parts.append(
                _second_round(model, measure, *kept, rng, written) if twice else [measure(*kept)]
            )
    count = sum(len(part[0]) for part in parts)
    if failed := n_sim - count:
        if count < FEWEST:
            raise FitError(
                f"{failed} of {n_sim} simulated samples have no fit, so there is no p-value"
            )
        text = f"{failed} of {n_sim} simulated samples have no fit; the p-value rests on the others"
        warn(Doubt(Code.FAILED_REFITS, text))
    rows = np.concatenate(parts, axis=1)
    statistics = np.append(observed, rows[0])
    if twice:
        shapes = np.append(population[law.parameters.index("shape")], rows[2])
        statistics = _at_one_shape(statistics, shapes, rows[1])
    # Ties count half, or a statistic as coarse as chi-square would reject too seldom.
    ties = np.isclose(statistics[1:], statistics[0], rtol=1e-12, atol=0)
    beyond = ((statistics[1:] > statistics[0]) & ~ties).sum() + ties.sum() / 2
    return float((1 + beyond) / (1 + count)), failed
