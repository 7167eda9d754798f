"""Brunet-Moret's approximations for hand calculation, and his random number generator."""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from pyhydro.base.arguments import (
    Array,
    Integers,
    Numbers,
    Reals,
    choice,
    floats,
    reals,
    whole,
)
from pyhydro.base.blocks import BLOCK_VALUES, blocks
from pyhydro.base.errors import DataError
from pyhydro.legacy._call import broadcast
from pyhydro.legacy._orstom.functions import fnorm

_quiet = np.errstate(all="ignore")
_GAMMA = (1, -0.57710166, 0.98585399, -0.87642182, 0.83282120, -0.56847290, 0.25482049, -0.05149930)


def _within(values: Any, name: str, low: float, high: float) -> Array:
    array = floats(values, name)
    if (wrong := ~((array > low) & (array < high))).any():
        raise DataError(f"{name} must lie between {low:g} and {high:g}, not {array[wrong][0]:g}")
    return array


@_quiet
def approximate_normal_cdf(u: Numbers) -> Reals:
    """The reduced normal distribution to within 0.00025 (4.8).

    Parameters
    ----------
    u : array_like
        The reduced value.

    Examples
    --------
    >>> round(approximate_normal_cdf(1.96), 3)
    0.975
    """
    u = _within(u, "u", -np.inf, np.inf)
    tail = 0.5 / polyval(np.abs(u), (1, 0.196854, 0.115194, 0.000344, 0.019527)) ** 4
    return reals(np.where(u < 0, tail, 1 - tail))


def approximate_normal_quantile(p: Numbers) -> Reals:
    """The reduced normal quantile to within 0.00045 (4.8).

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.

    Examples
    --------
    >>> round(approximate_normal_quantile(0.975), 2)
    1.96
    """
    p = _within(p, "p", 0, 1)
    t = np.sqrt(-2 * np.log(np.minimum(p, 1 - p)))
    ratio = polyval(t, (2.515517, 0.802853, 0.010328)) / polyval(
        t, (1, 1.432788, 0.189269, 0.001308)
    )
    return reals(np.where(p < 0.5, ratio - t, t - ratio))


@_quiet
def approximate_gamma_cdf(u: Numbers, gc: Numbers, root: str = "cube") -> Reals:
    """The reduced gamma distribution through the normal one (7.8).

    The "cube" root serves from a shape of 8, and the "square" root from 50.

    Parameters
    ----------
    u, gc : array_like
        The reduced value, and the shape.
    root : {"cube", "square"}
        The transformation to a normal variable.

    Examples
    --------
    >>> round(approximate_gamma_cdf(12, 10), 2)
    0.76
    """
    u = np.maximum(_within(u, "u", -np.inf, np.inf), 0)
    gc = _within(gc, "gc", 0.25, np.inf)
    u, gc = broadcast("approximate_gamma_cdf", {"u": u, "gc": gc})
    if choice(root, "root", ("cube", "square")) == "cube":
        return fnorm(np.cbrt(u / gc), 1 / (3 * np.sqrt(gc)), 1 - 1 / (9 * gc))
    return fnorm(2 * np.sqrt(u), 1.0, 2 * np.sqrt(gc - 0.25))


@_quiet
def approximate_gamma(z: Numbers) -> Reals:
    """Gamma(z) for 0 < z < 171, by the polynomial of 12.8.1, to 1.5e-6 in relative terms.

    Parameters
    ----------
    z : array_like
        The argument.

    Examples
    --------
    >>> round(approximate_gamma(5), 3)
    24.0
    """
    z = _within(z, "z", 0, 171)
    fraction = z - np.floor(z)
    value = polyval(fraction, _GAMMA) / np.minimum(z, 1)
    for step in range(1, int(z.max(initial=0))):
        value = value * np.where(step + 1 <= z, fraction + step, 1)
    return reals(value)


@_quiet
def approximate_log_gamma(z: Numbers) -> Reals:
    """log Gamma(z) by Stirling's series from z = 18 up (12.8.2), with 710/113 for 2 pi.

    Parameters
    ----------
    z : array_like
        The argument.

    Examples
    --------
    >>> round(approximate_log_gamma(5), 4)
    3.1781
    """
    z = _within(z, "z", 0, np.inf)
    removed = np.zeros(z.shape)
    for _ in range(18):
        removed = removed + np.where(z <= 18, np.log(z), 0)
        z = z + (z <= 18)
    series = polyval(1 / z**2, (1 / 12, -1 / 360, 1 / 1260, -1 / 1680)) / z
    return reals((z - 0.5) * np.log(z) + np.log(710 / 113) / 2 - z + series - removed)


def randu(seed: int, n: int, *, integers: bool = False) -> Array | Integers:
    """n numbers from IBM's RANDU (3.7.2). For reproduction only: its triples lie on 15 planes.

    The seed is odd. With `integers`, the states themselves, before division by 2**31 - 1.

    Parameters
    ----------
    seed, n : int
        The first state, and how many numbers follow it.
    integers : bool
        Give the states.

    Examples
    --------
    >>> randu(1, 3, integers=True).tolist()
    [65539, 393225, 1769499]
    """
    if whole(seed, "seed", 1) % 2 == 0:
        raise DataError(f"RANDU needs an odd seed, not {seed}")
    values = np.empty(whole(n, "n", 0, 2**29), np.int64 if integers else float)
    # Products wrap modulo 2**32, as they did on the IBM 360.
    powers = np.full(min(len(values), BLOCK_VALUES), 65539, np.uint32).cumprod(dtype=np.uint32)
    state = np.uint32(seed)
    for block in blocks(len(values), 1):
        states = powers[: block.stop - block.start] * state % 2**31
        values[block] = states if integers else states / (2**31 - 1)
        state = states[-1]
    return values
