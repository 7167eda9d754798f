"""The densities of HOMOGK's limit distributions: Der Megreditchian (1986), figures 1 to 3."""

import numpy as np

from pyhydro.base.arguments import Numbers, Reals, floats, reals, whole
from pyhydro.legacy._homogk import kolmogorov_cdf, megreditchian_limit, smirnov_cdf

_TERMS = np.arange(1.0, 9.0)


@np.errstate(all="ignore")
def smirnov_pdf(z: Numbers) -> Reals:
    """The density of `smirnov_cdf` (figure 2).

    Parameters
    ----------
    z : array_like
        The scaled gap.

    Examples
    --------
    >>> round(smirnov_pdf(0.5), 4)
    1.2131
    """
    beyond = smirnov_cdf(z, upper=True)
    return reals(np.where(beyond > 0, 4 * np.maximum(floats(z, "z"), 0) * beyond, 0.0))


@np.errstate(all="ignore")
def kolmogorov_pdf(z: Numbers) -> Reals:
    """The density of `kolmogorov_cdf` (figure 1).

    Parameters
    ----------
    z : array_like
        The scaled gap.

    Examples
    --------
    >>> round(kolmogorov_pdf(1), 4)
    1.0719
    """
    inside = np.greater(kolmogorov_cdf(z), 0) & np.greater(kolmogorov_cdf(z, upper=True), 0)
    gap = floats(z, "z")[..., None]
    # The distribution has two series. Each converges in a few terms on its own side of 1.
    of_large = -8 * gap * (-1) ** _TERMS * _TERMS**2 * np.exp(-2 * (_TERMS * gap) ** 2)
    exponent = ((2 * _TERMS - 1) * np.pi / gap) ** 2 / 8
    of_small = np.sqrt(2 * np.pi) * (2 * exponent - 1) * np.exp(-exponent) / gap**2
    return reals(np.where(inside, np.where(gap > 1, of_large, of_small).sum(axis=-1), 0.0))


@np.errstate(all="ignore")
def megreditchian_pdf(t: Numbers, k: int) -> Reals:
    """The density of `megreditchian_limit` (figure 3).

    Parameters
    ----------
    t : array_like
        The scaled gap.
    k : int
        The number of samples.

    Examples
    --------
    >>> round(megreditchian_pdf(0.5, 2), 4)
    1.2131
    """
    k = whole(k, "k", 2, 500)
    below = megreditchian_limit(t, k)
    gap = floats(t, "t")[..., None]
    r = np.arange(1, k)
    log_slope = (4 * (k - r) * r * gap / np.expm1(2 * r * gap**2)).sum(axis=-1)
    return reals(np.where(np.isfinite(log_slope), below * log_slope, 0.0))
