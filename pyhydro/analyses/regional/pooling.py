"""The prior of the shape that a region's records make most likely, by empirical Bayes.

The stations' GEV shapes are taken to be normal. A station's marginal likelihood is that of its
shape, with its location and scale integrated out, averaged over that normal distribution.
On dry rivers that tail is far too heavy, and the prior leans on the L-moments instead.
"""

import contextlib
from typing import NamedTuple

import numpy as np
from scipy import special

from pyhydro import priors
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError, FitError
from pyhydro.inference.design import shapes, ties
from pyhydro.inference.design.default_prior import default_prior
from pyhydro.inference.design.lmoment_shapes import lighter_shapes
from pyhydro.inference.design.quadrature import SampleLikelihood, interpolate_log_density
from pyhydro.inference.fitting import Inference
from pyhydro.priors import Prior

#: Neighbours share their storms, so they agree better than their true shapes do. Left alone, the
#: standard deviation would often be estimated at zero.
_LEAST_DEVIATION = 0.1
_SHAPES = np.linspace(-shapes.WIDEST, shapes.WIDEST, 197)
_MEANS = np.linspace(-0.8, 0.8, 161)
_DEVIATIONS = _LEAST_DEVIATION * 1.08 ** np.arange(20)
#: A station's likelihood is computed at so many shapes, and interpolated between them.
_COMPUTED_SHAPES = 25
#: The standard deviation of a prior that comes from the L-moments.
_LMOMENT_DEVIATION = 0.15


class PooledPrior(NamedTuple):
    """The region's prior of the shape, with a note if it is not the likeliest one."""

    prior: Prior
    notes: list[str]


def _shape_likelihood(fitted: Inference) -> Array:
    """Return the likelihood of each shape, up to a factor. It is flat where a record has none."""
    model = fitted.model
    problem = model.around(fitted.params, wide=True)
    mapping = shapes.shape_mapping(problem, fitted.sample, model)
    coarse = np.linspace(mapping.span[0], mapping.span[1], _COMPUTED_SHAPES)
    likelihood = SampleLikelihood(problem, fitted.sample, model.law.logarithmic)
    logs = likelihood.log_marginal(mapping.to_working(coarse))
    if not np.isfinite(logs.max()):
        return np.ones(len(_SHAPES))
    logs = interpolate_log_density(coarse, logs, np.clip(_SHAPES, *mapping.span))
    return np.asarray(np.exp(logs - logs.max()))


def _likeliest_normal(fits: list[Inference]) -> tuple[float, float]:
    """Return the mean and standard deviation of the shapes that the fits make most likely.

    The standard deviation maximises the marginal likelihood once the mean is integrated out, and is
    then widened by the uncertainty of that mean.
    """
    likelihoods = np.array([_shape_likelihood(fitted) for fitted in fits])
    half_squares = (_SHAPES[:, None] - _MEANS) ** 2 / 2
    log_marginals = np.empty((len(_DEVIATIONS), len(_MEANS)))
    for row, deviation in enumerate(_DEVIATIONS):
        normal_weights = special.softmax(-half_squares / deviation**2, axis=0)
        log_marginals[row] = np.log(likelihoods @ normal_weights).sum(axis=0)
    best = int(special.logsumexp(log_marginals, axis=1).argmax())
    weights = special.softmax(log_marginals[best])
    mean = weights @ _MEANS
    deviation = np.sqrt(_DEVIATIONS[best] ** 2 + weights @ (_MEANS - mean) ** 2)
    return round(float(mean), 3), round(float(deviation), 3)


def pooled_prior(fits: list[Inference]) -> PooledPrior:
    """Return the normal prior of the shape, from the stations' fits without their zeros and ties.

    A station with too few other values has no part in it, and has no design level.
    """
    records = []
    untied = []
    for fitted in fits:
        with contextlib.suppress(DataError, FitError):
            without_zeros = ties.split_zeros(fitted).fitted
            untied.append(ties.censor_ties(without_zeros).fitted)
            records.append(without_zeros.sample.exact)
    if not untied:
        note = "No station says anything of the shape, so its prior is not the region's own."
        return PooledPrior(default_prior(fits[0].sample), [note])
    mean, deviation = _likeliest_normal(untied)
    are_maxima = all(each.sample.kind == "maxima" for each in fits)
    has_floor = all(each.sample.description.has_floor for each in fits)
    lighter = lighter_shapes(records, mean, has_floor) if are_maxima else None
    if lighter is None:
        return PooledPrior(priors.normal(mean, deviation), [])
    blended_mean = round(float(lighter.blend(mean, lighter.mean)), 3)
    blended_deviation = round(float(lighter.blend(deviation, _LMOMENT_DEVIATION)), 3)
    return PooledPrior(priors.normal(blended_mean, blended_deviation), [lighter.note(mean)])
