"""How far confidence limits that are percentiles of draws would move with another seed.

The share of the draws below a limit has a standard error, which depends on how they were drawn.
The slope of their quantile function turns it into that of the limit (Woodruff's method).
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers
from pyhydro.base.doubt import caveat
from pyhydro.base.messages import figure, in_unit
from pyhydro.base.wording import either, option
from pyhydro.inference.dependence import autocorrelation_time, autocovariances
from pyhydro.inference.design.points import limit_shares, weighted_percentiles
from pyhydro.inference.mcmc import MCMC

#: A summary mentions a relative error above the first, and advises what should reach the second.
NOTED_ERROR = 0.02
_WANTED_ERROR = 0.01
#: The slope is taken over this fraction of a limit's tail, on each side of the limit.
_SLOPE_WINDOW = 0.3
#: The most that is advised, which takes seconds for draws and a minute for cycles.
_MOST_DRAWS = 2**21
_MOST_CYCLES = 200_000
#: Less than this gain in effective draws is not worth advising.
_LEAST_GAIN = 1.5


class Scheme(NamedTuple):
    """How some draws were made. By default they are independent, and weigh the same."""

    #: The settings of the Markov chain that gave the draws in their order, or that guided them.
    chain: MCMC | None = None
    #: For quasi-random draws, the number of each one's lattice.
    lattices: Integers | None = None
    #: For importance sampling, weights that sum to 1, and the effective size of the guiding chain.
    weights: Array | None = None
    chain_size: float | None = None
    #: The largest `n_sim` that may be advised.
    most_draws: int = _MOST_DRAWS


INDEPENDENT = Scheme()


class LimitError(NamedTuple):
    """The Monte Carlo standard error of one limit."""

    side: str
    limit: float
    error: float
    #: The error over the limit; or over its distance from the median, for a limit near zero.
    relative: float
    #: So many independent draws would have the same error.
    effective_draws: float


class NamedError(NamedTuple):
    """The error of a limit, with its quantity's name and the number and scheme of its draws."""

    error: LimitError
    name: str
    n_draws: int
    scheme: Scheme


def _share_variance(is_below: Array, share: float, scheme: Scheme) -> float:
    """Return the Monte Carlo variance of the share of the draws that lie below a limit."""
    weights = 1 / len(is_below) if scheme.weights is None else scheme.weights
    excesses = weights * (is_below - share)
    if scheme.lattices is not None:
        by_lattice = np.bincount(scheme.lattices, excesses)
        return float(by_lattice.var(ddof=1) * len(by_lattice))
    variance = float(excesses @ excesses)
    if scheme.chain is None or not np.ptp(is_below):
        return variance
    return variance * max(autocorrelation_time(autocovariances(excesses)), 1.0)


def limit_errors(
    values: Array, confidence_level: float, scheme: Scheme = INDEPENDENT
) -> list[LimitError]:
    """Return the errors of the limits of one quantity, which has these values in the draws.

    A limit that is infinite, or that the draws around it share, has none.
    """
    shares = np.array(limit_shares(confidence_level))
    window = _SLOPE_WINDOW * shares[0]
    weights = np.full(len(values), 1 / len(values)) if scheme.weights is None else scheme.weights
    asked = [0.5, *shares, *(shares - window), *(shares + window)]
    median, *others = weighted_percentiles(values, weights, asked)
    limits, before, after = np.reshape(others, (3, 2)).tolist()
    errors = []
    for end, side in enumerate(("lower", "upper")):
        limit = limits[end]
        share = float(shares[end])
        slope = (after[end] - before[end]) / (2 * window)
        variance = _share_variance((values < limit).astype(float), share, scheme)
        if 0 < (error := slope * math.sqrt(variance)) < math.inf:
            relative = error / max(abs(limit), abs(limit - median))
            errors.append(LimitError(side, limit, error, relative, share * (1 - share) / variance))
    return errors


def _rounded_up(count: float) -> int:
    """Return the next number that has one significant digit."""
    power: int = 10 ** math.floor(math.log10(count))
    return math.ceil(count / power) * power


def _more_draws(count: int, gain: float, scheme: Scheme) -> str | None:
    """Return the option that multiplies the effective draws by `gain`, or as nearly as it can."""
    wanted = count * gain
    is_quasi_random = scheme.lattices is not None
    # A power of two keeps the draws quasi-random.
    advised = 2 ** math.ceil(math.log2(wanted)) if is_quasi_random else _rounded_up(wanted)
    advised = min(advised, scheme.most_draws)
    return option("n_sim", advised) if advised >= _LEAST_GAIN * count else None


def _more_cycles(chain: MCMC, as_good: float, gain: float) -> str | None:
    """Return the option for a chain with `gain` times the effective draws, or as nearly as it can.

    A chain of `as_good` times the present length would be as precise as the present draws.
    """
    usual = MCMC()
    iterations = chain.cycles * chain.cycle_length * (1 - chain.burn)
    # With the other settings as usual, so many cycles keep as many iterations and as many draws.
    cycles = iterations * max(1, usual.thin / chain.thin) / (usual.cycle_length * (1 - usual.burn))
    advised = min(_rounded_up(cycles * as_good * gain), _MOST_CYCLES)
    if advised < _LEAST_GAIN * cycles * as_good:
        return None
    return either(f"mcmc=pyhydro.MCMC(cycles={advised})", option("mcmc", {"cycles": advised}))


def _advice(worst: LimitError, count: int, scheme: Scheme) -> str:
    gain = (worst.relative / _WANTED_ERROR) ** 2
    if scheme.chain is None:
        setting = _more_draws(count, gain, scheme)
    else:
        as_good = worst.effective_draws / scheme.chain_size if scheme.chain_size else 1.0
        setting = _more_cycles(scheme.chain, max(as_good, 1.0), gain)
    if setting is None:
        return "More draws would hardly lower it, since the record says so little of this level."
    return f"To lower it, use {setting}."


def monte_carlo_notes(
    drawn: dict[str, Array], confidence_level: float, unit: str | None, scheme: Scheme = INDEPENDENT
) -> list[str]:
    """Return a note of the largest Monte Carlo error of any limit, if it is over 2%.

    `drawn` has each quantity's values in the draws, under a name such as "100-year level". The note
    advises `mcmc` for a scheme with a chain, and otherwise `n_sim`.
    """
    errors = [
        (error, name)
        for name, values in drawn.items()
        for error in limit_errors(values, confidence_level, scheme)
    ]
    count = len(next(iter(drawn.values()), ()))
    return notes_on_errors(errors, count, unit, scheme)


def batch_errors(by_batch: Array, limits: Array, estimate: float, count: int) -> list[LimitError]:
    """Return the errors of a lower and an upper limit that are not percentiles of the draws.

    `by_batch` has a row of the two limits from each of several equal batches of the `count` draws.
    """
    errors = by_batch.std(axis=0, ddof=1) / math.sqrt(len(by_batch))
    return [
        LimitError(side, limit, error, error / max(abs(limit), abs(limit - estimate)), count)
        for side, limit, error in zip(("lower", "upper"), limits, errors, strict=True)
        if 0 < error < math.inf
    ]


def notes_on_errors(
    errors: list[tuple[LimitError, str]], count: int, unit: str | None, scheme: Scheme
) -> list[str]:
    """Return a note of the largest of these errors, each with its quantity's name, if over 2%."""
    named = (NamedError(error, name, count, scheme) for error, name in errors)
    return notes_on_largest(named, unit)


def notes_on_largest(errors: Iterable[NamedError], unit: str | None) -> list[str]:
    """Return a note of the largest error, if over 2%. The errors may be those of several fits."""
    largest = max(errors, key=lambda named: named.error.relative, default=None)
    if largest is None or largest.error.relative <= NOTED_ERROR:
        return []
    worst, name, count, scheme = largest
    size = in_unit(figure(float(f"{worst.error:.2g}")), unit)
    if worst.error < abs(worst.limit):
        size += f", or {100 * worst.error / abs(worst.limit):.1f}%"
    text = (
        f"The limits depend on the seed: the {worst.side} limit of the {name} has a Monte Carlo "
        f"standard error of about {size}. {_advice(worst, count, scheme)}"
    )
    return [caveat(text)]
