"""The wild values and the zeros of a batch of samples, as one fit and many both judge them."""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Integers, Mask
from pyhydro.distributions.law import Law
from pyhydro.distributions.samples import Batch
from pyhydro.inference.model import Model

#: The logarithms are searched for a wild value only if the least is under this share of the mean.
_SMALL = 1 / 20


class OddValues(NamedTuple):
    """What is odd in each sample."""

    #: The number of wild values, which is negative for those at the low end.
    wild: Integers
    #: The number of values that are zero or negligible, and whether they spoil the fit.
    zeros: Integers
    spoilt_by_zeros: Mask


def _rests_on_logarithms(model: Model) -> bool:
    """Return whether a fit sums the values' logarithms, which one tiny value can then rule."""
    starts_at_zero = model.fixed.get("location") == 0 and "shape" in model.law.parameters
    return model.law.logarithmic or (starts_at_zero and model.method in ("ml", "bayes"))


def _with_wild_logarithms(batch: Batch, wild: Integers, allowance: float) -> Integers:
    """Return the numbers of wild values, with those that are so only among the logarithms."""
    suspect = (wild == 0) & (batch.smallest > 0) & (batch.smallest < _SMALL * batch.lmoments[0])
    if suspect.any():
        among_logarithms, _ = batch.only(suspect).logarithms().wild_and_zeros(False, allowance)
        wild = wild.copy()
        wild[suspect] = np.minimum(among_logarithms, 0)
    return wild


def odd_values_of(
    batch: Batch, minima: bool, law: Law | None, model: Model | None, allowance: float = 1.0
) -> OddValues:
    """Return the wild values and zeros of samples under a law.

    The `model` is given where each sample has a fit of its own. A wild value must lie `allowance`
    times as far out as it would in a sample alone.
    """
    wild, zeros = batch.wild_and_zeros(minima, allowance)
    if model is not None and model.law.logarithmic:
        wild = _with_wild_logarithms(batch, wild, allowance)
    if not zeros.any():
        return OddValues(wild, zeros, np.zeros(len(batch), dtype=bool))
    takes_zeros = law is not None and (law.discrete or law.massed)
    spoilt = (zeros > 1) & (20 * zeros >= batch.sizes) & (not takes_zeros)
    if takes_zeros or (model is not None and _rests_on_logarithms(model)):
        # Even a distribution with a mass at zero takes only exact zeros into it.
        spoilt |= zeros > np.count_nonzero(batch.values == 0, axis=1)
    return OddValues(wild, zeros, spoilt)
