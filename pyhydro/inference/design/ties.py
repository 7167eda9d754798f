"""Keeps zeros and other ties out of the likelihood of a design level.

A continuous distribution explains tied values best by shrinking its scale onto them. When over half
of the maxima tie for the least, the posterior is improper, and the design level sinks well before
that. So zeros get a mass of their own, and many other ties are taken as censored.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Reals
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import figure
from pyhydro.base.wording import option
from pyhydro.distributions.samples import Batch
from pyhydro.inference.fitting import Inference, infer
from pyhydro.inference.sample import Sample

_FEWEST_ZEROS = 2
#: Up to this share, ties are fitted as they are. A fifth can raise a rare level by 10% or more.
_HARMLESS_SHARE = 0.25
_FEWEST_TIES = 3
#: Ties are censored only if so many distinct values are left.
_FEWEST_OTHERS = 2
#: So large a share of the values may lie beyond the ties, and the scale still shrink onto them.
_STRAY_SHARE = 0.1
#: Values are as good as tied with the mildest within this share of its distance from the mean.
_NEARLY_TIED = 0.01
#: In that mean, no distance counts as more than so many times the upper decile.
_WILD_RATIO = 10


class Crowd(NamedTuple):
    """The tied values that were censored. They, and not the nodes, say how mild a level can be."""

    #: From the mildest on.
    values: Array
    #: The share of the years that are milder than each.
    milder_shares: Array
    is_high: bool

    def bound_levels(self, levels: Array, tail: float) -> Array:
        """Return the levels, made no milder than the value observed at their tail probability."""
        reached = self.values[self.milder_shares <= 1 - tail]
        if not reached.size:
            return levels
        more_extreme = np.maximum if self.is_high else np.minimum
        return np.asarray(more_extreme(levels, reached[-1]))

    def least_exceedances(self, levels: Reals) -> Array:
        """Return the share of the maxima that exceed each level, or 0 above the crowd."""
        exceeding = np.append(1 - self.milder_shares, 0.0)
        return np.asarray(exceeding[np.searchsorted(self.values, levels, "right")])


class Untied(NamedTuple):
    """A fit as its design level takes it."""

    fitted: Inference
    #: What was done, in a sentence; or None if the fit is taken as it is.
    remark: str | None = None
    crowd: Crowd | None = None


def _unsplit_zeros(sample: Sample) -> int:
    """Return the number of years with no flood that the distribution was fitted through."""
    if sample.split_zeros or sample.kind != "maxima" or not sample.description.has_floor:
        return 0
    return int(sample.batch.zeros[0]) if sample.exact.size else 0


def _crowd_size(from_mildest: Array) -> int:
    """Return how many of the mildest values crowd together, or 0 if too few do to matter.

    They tie, perhaps with a stray or two beyond them; or they lie next to the mildest.
    """
    size = len(from_mildest)
    fewest = max(_FEWEST_TIES, math.floor(_HARMLESS_SHARE * size) + 1)
    if size < fewest:
        return 0
    crowd = 0
    for first in range(max(1, math.floor(_STRAY_SHARE * size)) + 1):
        if first + fewest <= size and from_mildest[first] == from_mildest[first + fewest - 1]:
            crowd = int(np.flatnonzero(from_mildest == from_mildest[first])[-1]) + 1
            break
    distances = np.abs(from_mildest - from_mildest[0])
    # A wild value must not make a crowd of all the others.
    farthest = _WILD_RATIO * distances[math.floor((1 - _STRAY_SHARE) * size)]
    reach = _NEARLY_TIED * np.minimum(distances, farthest).mean()
    nearly_tied = int(np.count_nonzero(distances < reach))
    return max(crowd, nearly_tied if nearly_tied >= fewest else 0)


def censoring_bound(from_mildest: Array) -> float | None:
    """Return the midpoint between a crowd of the mildest values and the others, or else None."""
    ties = _crowd_size(from_mildest)
    if not ties or len(np.unique(from_mildest[ties:])) < _FEWEST_OTHERS:
        return None
    return _midpoint(from_mildest, ties)


def _midpoint(from_mildest: Array, ties: int) -> float:
    """Return the value that is halfway from the last of the ties to the next value."""
    return float(from_mildest[ties - 1] + from_mildest[ties]) / 2


class _CensoredYears(NamedTuple):
    """The numbers of censored years around a tied value. Those that span it are in none."""

    milder: float
    #: These are known only to be no more extreme than the tied value.
    reaching: float
    #: These have both their bounds.
    more_extreme: float


def _censored_years(sample: Sample, tie: float) -> _CensoredYears:
    """Return how a sample's censored years lie around a tied value."""
    sense = 1 if sample.extreme == "high" else -1
    mild_ends, extreme_ends = np.sort(sense * (sample.intervals - tie), axis=1).T
    return _CensoredYears(
        milder=float(sample.weights[extreme_ends < 0].sum()),
        reaching=float(sample.weights[extreme_ends == 0].sum()),
        more_extreme=float(sample.weights[(mild_ends > 0) & np.isfinite(extreme_ends)].sum()),
    )


def censor_ties(fitted: Inference) -> Untied:
    """Return the fit with its mildest values censored, if many of them tie or nearly do."""
    sample = fitted.sample
    is_high = sample.extreme == "high"
    from_mildest = sample.exact if is_high else sample.exact[::-1]
    if not (ties := _crowd_size(from_mildest)):
        return Untied(fitted)
    around = _censored_years(sample, from_mildest[ties - 1])
    # A year that could have the tied value does not keep the scale from shrinking onto it.
    untied_years = len(from_mildest) - ties + around.milder + around.more_extreme
    if ties <= _HARMLESS_SHARE * (ties + untied_years):
        return Untied(fitted)
    others = from_mildest[ties:]
    tied = f"{ties} {'least' if is_high else 'greatest'} values, which crowd together,"
    if len(np.unique(others)) < _FEWEST_OTHERS:
        raise DataError(f"the {tied} leave too few distinct ones for a design level")
    bound = _midpoint(from_mildest, ties)
    interval = [-np.inf, bound] if is_high else [bound, np.inf]
    censored = replace(
        sample,
        batch=Batch.of(others[None]),
        intervals=np.vstack([sample.intervals, interval]),
        weights=np.append(sample.weights, ties),
        nonzero=np.append(np.broadcast_to(sample.nonzero, sample.weights.shape), 1.0),
    )
    side = "below" if is_high else "above"
    remark = f"It takes the {tied} as known only to lie {side} {figure(bound)}."
    milder_years = around.milder + around.reaching + np.arange(ties)
    years = ties + untied_years + around.reaching
    crowd = Crowd(from_mildest[:ties], milder_years / years, is_high)
    return Untied(replace(fitted, sample=censored), remark, crowd)


def split_zeros(fitted: Inference) -> Untied:
    """Return the fit of the same model with its zeros split off, if it has two or more."""
    sample = fitted.sample
    zeros = _unsplit_zeros(sample)
    if zeros < _FEWEST_ZEROS:
        return Untied(fitted)
    values = sample.given if sample.censored is None else sample.censored
    try:
        split = infer(fitted.model, Sample.of(values, sample.description, True), "none", 0, 0)
    except (DataError, FitError) as error:
        cause = f"a design level sets the {zeros} zeros apart, and then {error}"
        raise type(error)(cause) from None
    return Untied(split, f"It sets the {zeros} zeros apart, as {option('split_zeros', True)} does.")


def refuse_ties(fitted: Inference) -> None:
    """Raise a DataError if a sampler's draws were fitted through zeros, or through many ties."""
    if (zeros := _unsplit_zeros(fitted.sample)) >= _FEWEST_ZEROS:
        raise DataError(
            f"a design level cannot come from draws that were fitted through {zeros} zeros; give "
            + option("split_zeros", True)
        )
    if censor_ties(fitted).remark:
        raise DataError(
            "a design level cannot come from draws that were fitted through so many equal values; "
            "give those as censored, or fit with no prior and no error of rating"
        )
