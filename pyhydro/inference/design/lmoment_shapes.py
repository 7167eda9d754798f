"""The GEV shapes of pooled stations by L-moments, for where their likelihoods mislead.

On dry rivers the floods of the driest years crowd towards zero, and a GEV's likelihood can follow
them only with a far heavier tail than the large floods have. L-moments heed those years much less.
Elsewhere the likelihoods are the better guide, since L-moments make a short record of a heavy tail
seem lighter than it is.
"""

from collections.abc import Sequence

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.doubt import caveat
from pyhydro.distributions import gev
from pyhydro.distributions.samples import Batch

#: The least floods lie near zero where the lowest decile is under this share of the median.
_NEAR_ZERO = 0.45
#: The L-moments contradict the likelihoods where their mean shape is higher by this.
_CONTRADICTION = 0.1
#: The L-skewnesses of the GEVs with shapes of about 0.95 and -0.95.
_SKEWNESS_BOUNDS = -0.31, 0.95


def reach_near_zero(records: Sequence[Array]) -> bool:
    """Return whether the records' least floods lie near zero on average, leaving out their zeros.

    Zero is no floor where any value is negative.
    """
    if any((values < 0).any() for values in records):
        return False
    deciles, medians = np.transpose([np.quantile(x[x > 0], [0.1, 0.5]) for x in records])
    return bool(np.mean(deciles / medians) < _NEAR_ZERO)


def lighter_shapes(records: Sequence[Array], likeliest_mean: float) -> Array | None:
    """Return each record's shape by L-moments, if the rivers are dry and the likelihoods mislead.

    They do so where the least floods lie near zero, and the L-moments' mean shape, weighted by the
    lengths of record, is of a much lighter tail than the likelihoods'.
    """
    if not reach_near_zero(records):
        return None
    skewnesses = np.array([Batch.of(values[None]).lmoments[2, 0] for values in records])
    shapes = gev.exact_shape(np.clip(skewnesses, *_SKEWNESS_BOUNDS))
    mean = np.average(shapes, weights=[len(values) for values in records])
    return shapes if mean > likeliest_mean + _CONTRADICTION else None


def lighter_shapes_note(likeliest_mean: float) -> str:
    """Return the note that the shapes were taken from the L-moments."""
    return caveat(
        "The prior of the shape comes from the stations' L-moments. Their least floods lie near "
        "zero, which makes their likelihoods point to too heavy a tail, with a shape of "
        f"{likeliest_mean:.2f}."
    )
