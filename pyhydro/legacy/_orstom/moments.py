"""Brunet-Moret's estimators by moments, his unbiased cumulants, and his check of normality.

The equations are those of the modern distributions. Here they take the paper's sample moments.
"""

import math
from typing import Any, NamedTuple, cast

import numpy as np

from pyhydro.base.arguments import Array, Numbers, choice, real
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.native import STATUS
from pyhydro.distributions.composite import truncated
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch, Moments
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.legacy._call import report
from pyhydro.legacy._orstom.fitting import (
    OrstomFit,
    doubt,
    excludes,
    sample,
    with_basis,
    with_labels_read,
)

_quiet = np.errstate(all="ignore")
_FAMILIES = {
    "galton_moments": "lognormal3",
    "gamma_moments": "pearson3",
    "genexp_moments": "genexp",
}


class NormalityCheck(NamedTuple):
    """The `skewness` and `kurtosis` of 4.4.

    `skewness_z` and `kurtosis_z` give each in standard errors, under a normal distribution.
    """

    skewness: float
    kurtosis: float
    skewness_z: float
    kurtosis_z: float


def _batch(routine: str, x: Any, fewest: int) -> Batch:
    values = sample(routine, x)
    if values.size < fewest or values.min() == values.max():
        status = STATUS.too_few if values.size < fewest else STATUS.constant_sample
        report(routine, status, f"n={values.size}")
    return Batch.of(values[None])


def _unbiased(batch: Batch) -> Moments:
    """The moments that the cumulants of 1.5.2 give."""
    n = float(batch.sizes[0])
    mean, deviation, skewness, kurtosis = batch.moments()
    return Moments(
        mean,
        deviation * math.sqrt(n / (n - 1)),
        skewness * math.sqrt(n * (n - 1)) / (n - 2),
        ((n + 1) * kurtosis + 6) * (n - 1) / ((n - 2) * (n - 3)),
    )


@_quiet
def cumulants(x: Numbers) -> tuple[float, ...]:
    """The unbiased cumulants K1 to K4 (1.5.2).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> [round(k, 3) for k in cumulants([1, 2, 4, 8])[:3]]
    [3.75, 9.583, 33.75]
    """
    mean, deviation, skewness, kurtosis = _unbiased(_batch("cumulants", x, 4))
    values = mean, deviation**2, skewness * deviation**3, kurtosis * deviation**4
    return tuple(float(value[0]) for value in values)


@_quiet
def normality(x: Numbers) -> NormalityCheck:
    """Skewness and kurtosis against their spread in normal samples (4.4).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> round(normality([1, 2, 4, 8]).skewness, 4)
    1.1376
    """
    batch = _batch("normality", x, 4)
    n = float(batch.sizes[0])
    _, _, (skewness,), (kurtosis,) = _unbiased(batch)
    third = 6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3))
    fourth = 24 * n * (n - 1) ** 2 / ((n - 3) * (n - 2) * (n + 3) * (n + 5))
    return NormalityCheck(
        *map(float, (skewness, kurtosis, skewness / third**0.5, kurtosis / fourth**0.5))
    )


@_quiet
def gumbel_moments(x: Numbers) -> OrstomFit:
    """Gumbel's distribution by moments (5.3), with the paper's rounded constants.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> from pyhydro.legacy import vgumb
    >>> x = vgumb((np.arange(2000) + 0.5) / 2000, 2, 10)
    >>> round(gumbel_moments(x).scale, 1)
    2.0
    """
    batch = _batch("gumbel_moments", x, 3)
    (mean,), (deviation,), (skewness,), _ = _unbiased(batch)
    scale = 0.780 * deviation * (-1 if skewness < -1e-12 else 1)
    fit = OrstomFit(float(scale), float(mean - 0.5772 * scale), float(mean), family="gumbel")
    return with_labels_read(with_basis(fit, "gumbel_moments", batch.values[0], 0), x)


def _match(name: str, statistics: Moments, fixed: dict[str, float]) -> Array:
    row: Array = cast(ScaledLaw, find_law(name)).match("mom", statistics, fixed)[0]
    return row


def _finish(
    routine: str, x: Any, batch: Batch, row: Any, n_known: int, f0: float | None = None
) -> OrstomFit:
    """Return the fit with this row of parameters, of which `n_known` were given."""
    location, scale, *shapes = (float(value) for value in row)
    if not np.isfinite(row).all() or (scale <= 0 and routine != "genexp_moments"):
        raise FitError(f"{routine}: the distribution cannot take this sample's moments")
    mean = float(batch.lmoments[0, 0])
    if len(shapes) == 2:
        fit = OrstomFit(scale, location, mean, p=shapes[0], q=shapes[1], family="beta4")
    else:
        fit = OrstomFit(scale, location, mean, shapes[0], f0, family=_FAMILIES[routine])
    fit = with_basis(fit, routine, batch.values[0], n_known, None if f0 is None else location)
    return doubt(
        routine,
        with_labels_read(fit, x),
        excludes(batch.values[0], fit),
        f0 == 0 and "the equations give a negative F0, which is reported as zero",
    )


def _by_moments(routine: str, name: str, x: Any, xo: float | None, form: bool) -> OrstomFit:
    batch = _batch(routine, x, 3)
    if xo is None:
        if form:
            raise DataError(f"{routine}: the truncated form needs the known location xo")
        return _finish(routine, x, batch, _match(name, _unbiased(batch), {}), 0)
    xo = real(xo, "xo")
    if batch.smallest[0] < xo:
        report(routine, STATUS.bad_bound, f"xo={xo:g}")
    if not form:
        return _finish(routine, x, batch, _match(name, batch.moments(), {"location": xo}), 1)
    law = truncated(name, float(batch.largest[0]), location=xo)
    scale, shape, f0 = cast(Array, law.closed_form("mom", batch, {}))[0]
    return _finish(routine, x, batch, (xo, scale, shape), 1, float(f0))


@_quiet
def galton_moments(x: Numbers, xo: float | None = None, *, truncated: bool = False) -> OrstomFit:
    """Galton's distribution by moments: free (6.2), with a known location (6.2.1), or truncated
    (6.4).

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float, optional
        The location, if it is known.
    truncated : bool
        Fit a mass at xo as well.

    Examples
    --------
    >>> from pyhydro.legacy import vlogn
    >>> x = vlogn((np.arange(2000) + 0.5) / 2000, 0.5, 2, 10)
    >>> round(galton_moments(x, 10).shape, 1)
    0.5
    """
    return _by_moments("galton_moments", "lognormal3", x, xo, truncated)


@_quiet
def gamma_moments(
    x: Numbers, xo: float | None = None, *, truncated: bool = False, improved: bool = False
) -> OrstomFit:
    """The gamma distribution by moments: free (7.2), with a known location (7.2.1), or truncated
    (7.4).

    `improved` corrects the ratios of moments by the next one, and needs xo.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float, optional
        The location, if it is known.
    truncated : bool
        Fit a mass at xo as well.
    improved : bool
        Use the corrected ratios.

    Examples
    --------
    >>> from pyhydro.legacy import vgama
    >>> x = vgama((np.arange(2000) + 0.5) / 2000, 3, 2, 10)
    >>> round(gamma_moments(x, 10).shape, 1)
    3.0
    """
    routine = "gamma_moments"
    if not improved:
        return _by_moments(routine, "pearson3", x, xo, truncated)
    if xo is None:
        raise DataError(f"{routine}: the improved form needs the known location xo")
    batch = _batch(routine, x, 3)
    if batch.smallest[0] < real(xo, "xo"):
        report(routine, STATUS.bad_bound, f"xo={xo:g}")
    unit = batch.largest[0] - xo
    powers = [np.mean(((batch.values[0] - xo) / unit) ** r) for r in range(5)]
    r1, r2, r3, r4 = unit * np.divide(powers[1:], powers[:-1])
    if truncated:
        g = (2 * r2 - r3) / (r3 - r2)
        residue = (r2 + r4 - 2 * r3) / (3 + 37 / (g + 1) + 39 / ((g + 1) * (g + 2)))
        r2 = r2 - 2 * residue
        r3 = r3 - (7 + 16 / (g + 1)) * residue
        scale = r3 - r2
        mean = 2 * r2 - r3
    else:
        scale = r2 - 2 * (r1 + r3 - 2 * r2) / (3 + 7 * (r2 - r1) / r2) - r1
        mean = r1
    row = xo, scale, mean / scale if mean > 0 else math.nan
    return _finish(routine, x, batch, row, 1, max(float(1 - r1 / mean), 0.0) if truncated else None)


@_quiet
def genexp_moments(
    x: Numbers, xo: float | None = None, *, ss: int = 1, ds: int = 1, truncated: bool = False
) -> OrstomFit:
    """The generalised exponential distribution by moments: free (8.2), with a known location
    (8.2.1), or truncated (8.4, with positive signs).

    ss and ds are the signs of the scale and the shape, which the moments alone leave open.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo : float, optional
        The location, if it is known.
    ss, ds : int
        +1 or -1.
    truncated : bool
        Fit a mass at xo as well.

    Examples
    --------
    >>> from pyhydro.legacy import vexge
    >>> x = vexge((np.arange(2000) + 0.5) / 2000, 0.5, 2, 10)
    >>> round(genexp_moments(x, 10).shape, 1)
    0.5
    """
    routine = "genexp_moments"
    signs = [int(choice(f"{real(s, 'a sign'):+g}", "sign", ("+1", "-1"))) for s in (ss, ds)]
    if truncated:
        if min(signs) < 0:
            raise DataError(f"{routine}: the truncated form has a positive scale and shape")
        return _by_moments(routine, "goodrich", x, xo, truncated)
    batch = _batch(routine, x, 3)
    turned = Batch.of(signs[0] * batch.values)
    fixed = {} if xo is None else {"location": signs[0] * real(xo, "xo")}
    if turned.smallest[0] < fixed.get("location", -math.inf):
        report(routine, STATUS.bad_bound, f"xo={xo:g}")
    statistics = turned.moments() if fixed else _unbiased(turned)
    row = _match("goodrich" if signs[1] > 0 else "frechet", statistics, fixed)
    return _finish(routine, x, batch, row * [signs[0], signs[0], 1], len(fixed))


@_quiet
def beta_moments(
    x: Numbers, xo: float | None = None, x1: float | None = None, s: float | None = None
) -> OrstomFit:
    """The beta distribution by moments (9.2), with at most two of its bounds xo, x1 and width s
    known.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.
    xo, x1, s : float, optional
        The lower bound, the upper bound and the width, where known.

    Examples
    --------
    >>> from pyhydro.legacy import vbeta
    >>> x = vbeta((np.arange(2000) + 0.5) / 2000, 2, 3, 5, 10)
    >>> round(beta_moments(x, 10, 15).p, 1)
    2.0
    """
    routine = "beta_moments"
    batch = _batch(routine, x, 4)
    known = {name: real(v, name) for name, v in (("xo", xo), ("x1", x1), ("s", s)) if v is not None}
    if len(known) == 3:
        raise DataError(f"{routine}: give at most two of xo, x1 and s")
    if known.keys() == {"x1"}:
        mirrored = Batch.of(-batch.values).moments()
        _, scale, q, p = _match("beta4", mirrored, {"location": -known["x1"]})
        return _finish(routine, x, batch, (known["x1"] - scale, scale, p, q), 1)
    if "x1" in known:
        known.setdefault("xo", known["x1"] - known.get("s", 0.0))
        known["s"] = known.pop("x1") - known["xo"]
    fixed = {"location" if name == "xo" else "scale": value for name, value in known.items()}
    return _finish(routine, x, batch, _match("beta4", batch.moments(), fixed), len(fixed))
