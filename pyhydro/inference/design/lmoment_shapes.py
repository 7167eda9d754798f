"""The GEV shapes of pooled stations by L-moments, for where their likelihoods mislead.

On dry rivers the floods of the driest years crowd towards zero, and a GEV's likelihood can follow
them only with a far heavier tail than the large floods have. L-moments heed those years much less.
"""

from collections.abc import Sequence

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.distributions import gev
from pyhydro.distributions.samples import Batch

#: The L-moments contradict the likelihoods where their mean shape is higher by this.
_CONTRADICTION = 0.1
#: The L-skewnesses of the GEVs with shapes of about 0.95 and -0.95.
_SKEWNESS_BOUNDS = -0.31, 0.95


def lighter_shapes(records: Sequence[Array], likeliest_mean: float) -> Array | None:
    """Return each record's shape by L-moments, if they contradict the likelihoods' mean shape.

    They do so where their mean, weighted by the lengths of record, is of a much lighter tail.
    """
    skewnesses = np.array([Batch.of(values[None]).lmoments[2, 0] for values in records])
    shapes = gev.exact_shape(np.clip(skewnesses, *_SKEWNESS_BOUNDS))
    mean = np.average(shapes, weights=[len(values) for values in records])
    return shapes if mean > likeliest_mean + _CONTRADICTION else None


def lighter_shapes_note(likeliest_mean: float) -> str:
    """Return the note that the shapes were taken from the L-moments."""
    return (
        "The prior of the shape comes from the stations' L-moments. Their likelihoods point to "
        f"{likeliest_mean:.2f}, a much heavier tail, as they do where the least floods lie near "
        "zero."
    )
