"""The GEV shapes of pooled stations by L-moments, for where their likelihoods mislead.

On dry rivers the floods of the driest years crowd towards zero or a base flow, and a GEV's
likelihood can follow them only with a far heavier tail than the large floods have. L-moments heed
those years much less, so they get a weight that grows with the disagreement between the two.

L-moments also make a short record of a true heavy tail seem lighter than it is. That bias does not
count as disagreement, except where the least floods lie near zero, and so are the likelier cause.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.doubt import caveat
from pyhydro.distributions import gev
from pyhydro.distributions.power import from_base
from pyhydro.distributions.samples import Batch

#: The lowest decile over the median, where the least floods lie near zero, and where they do not.
_DECILE_RATIOS = 0.4, 0.5
#: The L-moments' weight rises from 0 to 1 between these excesses of their mean shape.
_DISAGREEMENTS = 0.05, 0.15
#: The L-skewnesses of the GEVs with shapes of about 0.95 and -0.95.
_SKEWNESS_BOUNDS = -0.31, 0.95
#: So many simulated values give the bias of the shape to about 0.005.
_SIMULATED_VALUES = 40_000


class LmomentShapes(NamedTuple):
    """The stations' shapes by L-moments, and how far they replace those of the likelihoods."""

    shapes: Array
    #: Weighted by the lengths of record.
    mean: float
    weight: float

    def blend(self, by_likelihood: Array | float, by_lmoments: Array | float) -> Array:
        """Return the weighted mean of what the likelihoods and the L-moments give."""
        return np.asarray((1 - self.weight) * by_likelihood + self.weight * by_lmoments)

    def note(self, likeliest_mean: float) -> str:
        """Return the note that says how far the shapes were taken from the L-moments."""
        share = "" if self.weight == 1 else f", with a weight of {self.weight:.2f}"
        return caveat(
            f"The prior of the shape comes from the stations' L-moments{share}. They give a shape "
            f"of {self.mean:.2f}, and the likelihoods one of {likeliest_mean:.2f}. The least "
            "floods can make a likelihood point to too heavy a tail, as they do on dry rivers."
        )


def _decile_ratio(values: Array) -> float:
    """Return the lowest decile of the floods over their median, or 1 if zero is no floor."""
    if (values < 0).any() or not values.any():
        return 1.0
    decile, median = np.quantile(values[values > 0], [0.1, 0.5])
    return float(decile / median)


def nearness_to_zero(records: Sequence[Array]) -> float:
    """Return 1 if the records' least floods lie near zero, falling to 0 if they keep far from it.

    Their zeros are left out.
    """
    mean_ratio = np.mean([_decile_ratio(values) for values in records])
    return float(np.interp(mean_ratio, _DECILE_RATIOS, [1, 0]))


def _lskewnesses(samples: Array) -> Array:
    """Return the L-skewness of each row."""
    return np.asarray(Batch.of(samples).lmoments[2])


def _shapes(lskewnesses: Array) -> Array:
    """Return the GEV's shape for each L-skewness."""
    return np.asarray(gev.exact_shape(np.clip(lskewnesses, *_SKEWNESS_BOUNDS)))


def shape_bias(shape: float, length: int) -> float:
    """Return the mean error of the shape by L-moments, for records of this length from a GEV."""
    count = max(_SIMULATED_VALUES // length, 1)
    variates = np.random.default_rng(0).gumbel(size=(count, length))
    return float(_shapes(_lskewnesses(from_base(variates, shape))).mean() - shape)


def lighter_shapes(
    records: Sequence[Array], likeliest_mean: float, has_floor: bool = True
) -> LmomentShapes | None:
    """Return the records' shapes by L-moments with their weight, or None if they have no weight.

    `likeliest_mean` is the mean shape by likelihood. Without `has_floor`, the zero is arbitrary.
    """
    lengths = [len(values) for values in records]
    shapes = _shapes(np.concatenate([_lskewnesses(values[None]) for values in records]))
    mean = float(np.average(shapes, weights=lengths))
    disagreement = mean - likeliest_mean
    if not disagreement > _DISAGREEMENTS[0]:
        return None
    nearness = nearness_to_zero(records) if has_floor else 0.0
    bias = max(shape_bias(likeliest_mean, round(np.mean(lengths))), 0.0)
    unexplained = disagreement - (1 - nearness) * bias
    weight = round(float(np.interp(unexplained, _DISAGREEMENTS, [0, 1])), 2)
    return LmomentShapes(shapes, mean, weight) if weight else None
