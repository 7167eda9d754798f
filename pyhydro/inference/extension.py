"""MOVE.3: the years that a long record can add to a short one (Bulletin 17C, appendix 8).

All is in logarithms, with the Bulletin's symbols. y is the short record, x the long one in the same
n years, and z the long one in its m other years. The e added years give the extended record the
best estimates of the mean and the variance, and hold no more information than the long record has.
"""

from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.errors import FitError


class Extension(NamedTuple):
    correlation: float
    #: Matalas and Jacobs' estimates, for the whole span.
    mean: float
    variance: float
    #: The added values are intercept + slope * (w - centre), of the latest values w of z.
    intercept: float
    slope: float
    centre: float
    added: Array


def _moments(y: Array, x: Array, z: Array, r: float) -> tuple[float, float]:
    n = len(y)
    m = len(z)
    beta = r * y.std(ddof=1) / x.std(ddof=1)
    shift = z.mean() - x.mean()
    alpha_squared = m * (n - 4) * (n - 1) / ((m - 1) * (n - 3) * (n - 2))
    squares = (
        (n - 1) * y.var(ddof=1)
        + (m - 1) * beta**2 * z.var(ddof=1)
        + (m - 1) * alpha_squared * (1 - r**2) * y.var(ddof=1)
        + beta**2 * shift**2 * n * m / (n + m)
    )
    return float(y.mean() + beta * shift * m / (n + m)), float(squares / (n + m - 1))


def equivalent_years(n: int, m: int, r: float) -> float:
    """What the m other years are worth for the variance, in years of the short record."""
    k = n * m * (n - 4) / ((n - 3) * (n - 2))
    a = (m + 2) * (n - 6) * (n - 8) / (n - 5) + (n - 4) * (k - 2 * m * (n - 4) / (n - 3) - 4)
    b = (
        6 * (m + 2) * (n - 6) / (n - 5)
        + 2 * (n**2 - n - 14)
        + (n - 4) * (2 * m * (n - 5) / (n - 3) - 2 * (n + 3) - 2 * k)
    )
    c = (
        2 * (n + 1)
        + 3 * (m + 2) / (n - 5)
        - (n + 1) * (2 * n + m - 2) * (n - 3) / (n - 1)
        + (n - 4) * (2 * m / (n - 3) + 2 * (n + 1) + k)
    )
    gain = m * (a * r**4 + b * r**2 + c) / ((n + m - 1) ** 2 * (n - 3))
    return 2 / (2 / (n - 1) + gain) + 1 - n


def move3(y: Array, x: Array, z: Array) -> Extension:
    """z is in the order of its years."""
    n = len(y)
    r = float(np.corrcoef(x, y)[0, 1])
    e = min(round(equivalent_years(n, len(z), r)), len(z)) if r > 0 else 0
    if e < 2:
        raise FitError(
            f"with a correlation of {r:.2f} over {n} years, the long record is not worth two more "
            "years; use the short record alone, or a gauge that follows it more closely"
        )
    mean, variance = _moments(y, x, z, r)
    w = z[-e:]
    intercept = ((n + e) * mean - n * y.mean()) / e
    squares = (
        (n + e - 1) * variance
        - (n - 1) * y.var(ddof=1)
        - n * (y.mean() - mean) ** 2
        - e * (intercept - mean) ** 2
    )
    if squares < 0 or not np.ptp(w):
        raise FitError(
            f"no {e} years can give the record both the mean and the variance that the long one "
            "suggests, since the short record's years are too unlike the others"
        )
    slope = float(np.sqrt(squares / ((e - 1) * w.var(ddof=1))))
    centre = float(w.mean())
    return Extension(r, mean, variance, intercept, slope, centre, intercept + slope * (w - centre))
