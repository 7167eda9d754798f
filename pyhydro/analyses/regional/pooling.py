"""The prior of the shape that a region's records make most likely."""

import numpy as np
from scipy import special

from pyhydro import priors
from pyhydro.inference.design import shapes
from pyhydro.inference.design.quadrature import SampleLikelihood, interpolate_log_density
from pyhydro.inference.fitting import Inference
from pyhydro.priors import Prior

#: Neighbours share their storms, so they agree better than their true shapes do. Left alone, the
#: spread would often be estimated at zero.
SMALLEST_SPREAD = 0.1
_SHAPES = np.linspace(-shapes.WIDEST, shapes.WIDEST, 197)
_MEANS = np.linspace(-0.8, 0.8, 161)
_SPREADS = SMALLEST_SPREAD * 1.08 ** np.arange(20)


def _likelihood(result: Inference) -> np.ndarray:
    """Of each reference shape, up to a factor; flat for a record that has none."""
    model = result.model
    logarithmic = result.model.law.logarithmic
    problem = model.around(result.params, wide=True)
    mapping = shapes.shape_mapping(problem, result.sample, result.model)
    coarse = np.linspace(mapping.span[0], mapping.span[1], 25)
    likelihood = SampleLikelihood(problem, result.sample, logarithmic)
    logs = likelihood.log_marginal(mapping.to_working(coarse))
    if not np.isfinite(logs.max()):
        return np.ones(len(_SHAPES))
    logs = interpolate_log_density(coarse, logs, np.clip(_SHAPES, *mapping.span))
    return np.asarray(np.exp(logs - logs.max()))


def pooled_prior(results: list[Inference]) -> Prior:
    """The spread that maximises the marginal likelihood once the mean is integrated out, widened by
    the doubt that remains about that mean."""
    likelihoods = np.array([_likelihood(result) for result in results])
    distances = (_SHAPES[:, None] - _MEANS) ** 2 / 2
    table = np.array(
        [
            np.log(likelihoods @ special.softmax(-distances / spread**2, axis=0)).sum(axis=0)
            for spread in _SPREADS
        ]
    )
    best = int(special.logsumexp(table, axis=1).argmax())
    weights = special.softmax(table[best])
    mean = weights @ _MEANS
    spread = np.sqrt(_SPREADS[best] ** 2 + weights @ (_MEANS - mean) ** 2)
    return priors.normal(round(float(mean), 3), round(float(spread), 3))
