"""Confidence limits for a sum of the seasons' hazards, from each season's own draws.

At a level x a season has the hazard h = -log F(x), and the year has the sum H of the seasons'.
Percentiles of the sum of draws are too high, because a high draw of any one season raises the sum,
and only low draws of them all lower it. This is the "problem of regions", and its remedy is the
approximately unbiased p-value, which we know second-hand, from the manual of R's pvclust.

Write each season's hazard as a rising function of a normal score z, by the quantiles of its draws.
The points at which H has a given value form a curved surface in those scores. If the surface lies
at a signed distance d from the origin and has the curvature c, a share Phi(d - c) of the draws lies
below it, whereas its confidence is Phi(d + c): the curvature enters with the opposite sign. So for
the limit at the normal score t:

1. Find the most extreme H at the distance t, as the first-order reliability method does.
2. The share of the draws below that H gives c.
3. The limit is the most extreme H at the distance t - c.
4. It is at least each season's own limit, since H is at least each season's hazard. The surface has
   a corner where two seasons could each rule, and step 3 would overshoot there.

Where one season rules, c is zero and the limit is that season's own. Nothing here is fitted.
"""

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Integers
from pyhydro.inference.design.points import normal_points

#: The quasi-random points that combine the seasons' draws.
_COMBINATIONS = 4096
#: The equal parts of a squared distance that are shared among the seasons.
_PARTS = 96
#: A hazard is smoothed over these steps in its normal score. They span many draws.
_SMOOTHING_STEPS = np.linspace(-0.3, 0.3, 7)


def _hazards_at(ordered: Array, scores: Array) -> Array:
    """Return the quantiles of the `ordered` draws at normal scores, by row, season and point."""
    last = ordered.shape[-1] - 1
    position = special.ndtr(scores) * last
    before = np.minimum(position.astype(int), last - 1)
    starts = np.arange(0, ordered.size, last + 1).reshape(*ordered.shape[:-1], 1)
    lower = ordered.take(starts + before)
    upper = ordered.take(starts + before + 1)
    return np.asarray(lower + (position - before) * (upper - lower))


def _best_shares(gains: Array) -> Integers:
    """Return each season's number of parts for the greatest total gain, by dynamic programming.

    `gains` is by row, season and number of parts. All the parts are given out.
    """
    parts = np.arange(_PARTS + 1)
    remaining = parts[:, None] - parts
    # By the number of parts that they take together, the best gain of the seasons so far.
    best, *middle, last = gains.swapaxes(0, 1)
    choices = []
    for season in middle:
        totals = np.where(remaining >= 0, best[:, remaining] + season[:, None, :], -np.inf)
        choices.append(totals.argmax(axis=-1))
        best = totals.max(axis=-1)
    shares = [(best[:, ::-1] + last).argmax(axis=-1)]
    left = _PARTS - shares[0]
    for choice in reversed(choices):
        shares.append(choice[np.arange(len(left)), left])
        left = left - shares[-1]
    return np.stack([left, *reversed(shares)], axis=1)


def _extreme_total(ordered: Array, distances: Array) -> Array:
    """Return the greatest sum at each row's positive distance, or the least at a negative one.

    The seasons' squared scores add up to the squared distance, which is shared among them. A search
    by gradients would stall where a bounded season has no hazard.
    """
    radius = distances[:, None, None]
    scores = radius * np.sqrt(np.arange(_PARTS + 1) / _PARTS)
    # Unsmoothed, the noise of the draws would choose the point, and the limits would be too wide.
    smoothed = _hazards_at(ordered, scores + _SMOOTHING_STEPS[:, None, None, None]).mean(axis=0)
    shares = _best_shares(np.sign(radius) * smoothed)
    hazards = _hazards_at(ordered, radius * np.sqrt(shares[..., None] / _PARTS))
    return np.asarray(hazards.sum(axis=(1, 2)))


def _curvatures(ordered: Array, totals: Array, distances: Array) -> Array:
    """Return the curvature of the surface on which each row has its total, at its distance."""
    scores = normal_points(ordered.shape[1], _COMBINATIONS, 0)
    sums = np.sort(_hazards_at(ordered, scores[None]).sum(axis=1))
    ranks = special.ndtri((np.arange(_COMBINATIONS) + 0.5) / _COMBINATIONS)
    reached = [np.interp(total, row, ranks) for total, row in zip(totals, sums, strict=True)]
    # A total of zero ties with many sums, and its limit stays at zero.
    return np.asarray(np.where(totals > 0, np.maximum(distances - reached, 0), 0))


def total_hazard_limits(hazards: Array, scores: Array) -> Array:
    """Return a confidence limit of the seasons' total hazard for each row, at its normal score.

    `hazards` is by row, season and draw. A lower limit has a negative score.
    """
    ordered = np.sort(hazards)
    curvatures = _curvatures(ordered, _extreme_total(ordered, scores), scores)
    corrected = _extreme_total(ordered, scores - curvatures)
    of_each_season = _hazards_at(ordered, scores[:, None, None])[..., 0]
    return np.asarray(np.maximum(corrected, of_each_season.max(axis=1)))
