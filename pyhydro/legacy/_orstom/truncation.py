"""A distribution that is truncated in frequency at either end or both: Brunet-Moret, 1.4.1.2."""

import numpy as np

from pyhydro.base.arguments import Numbers, Reals, real, reals
from pyhydro.base.errors import DataError
from pyhydro.distributions.distribution import Distribution, require_distribution
from pyhydro.legacy._call import require_present


def _span(fo: float, f1: float) -> float:
    """The probability that is left between the two bounds."""
    if not 0 <= real(fo, "fo") < real(f1, "f1") <= 1:
        raise DataError(f"fo and f1 must have 0 <= fo < f1 <= 1, not {fo:g} and {f1:g}")
    return float(f1 - fo)


def truncated_cdf(x: Numbers, distribution: Distribution, fo: float, f1: float) -> Reals:
    """The paper's F0 + (F1 - F0) times the distribution function (1.4.1.2).

    As in the paper, it stays at F0 below the lower bound and at F1 above the upper one.

    Parameters
    ----------
    x : array_like
        The value.
    distribution : Distribution
        That of the values between the bounds.
    fo, f1 : float
        The mass at the lower bound, and one less the mass at the upper bound.

    Examples
    --------
    >>> import pyhydro as ph
    >>> uniform = ph.distribution("beta4", location=0, scale=10, p=1, q=1)
    >>> round(truncated_cdf(5, uniform, 0.2, 0.9), 4)
    0.55
    """
    values = require_present("truncated_cdf", "x", x)
    return reals(_span(fo, f1) * require_distribution(distribution).cdf(values) + fo)


def truncated_quantile(p: Numbers, distribution: Distribution, fo: float, f1: float) -> Reals:
    """The inverse of `truncated_cdf`. It is the lower bound up to F0, and the upper one from F1.

    Parameters
    ----------
    p : array_like
        The probability of non-exceedance.
    distribution : Distribution
        That of the values between the bounds.
    fo, f1 : float
        The mass at the lower bound, and one less the mass at the upper bound.

    Examples
    --------
    >>> import pyhydro as ph
    >>> uniform = ph.distribution("beta4", location=0, scale=10, p=1, q=1)
    >>> truncated_quantile([0.1, 0.55, 0.95], uniform, 0.2, 0.9).round(4).tolist()
    [0.0, 5.0, 10.0]
    """
    span = _span(fo, f1)
    asked = require_present("truncated_quantile", "p", p)
    if (wrong := (asked < 0) | (asked > 1)).any():
        raise DataError(f"a probability must lie between 0 and 1, not {asked[wrong][0]:g}")
    return require_distribution(distribution).ppf(np.clip((asked - fo) / span, 0, 1))
