"""Wakeby's parameters from any of its weighted moments: Bobée and Boucher (1979), 2.4."""

import numpy as np

from pyhydro.base.arguments import Array, Numbers, vector, whole
from pyhydro.base.errors import DataError, FitError
from pyhydro.distributions.distribution import Distribution, distribution


def _differences(moments: Array, start: int, order: int) -> Array:
    """A(1, start), A(2, start) and A(3, start), but for a sign that cancels."""
    used = np.arange(start, start + order + 1)
    return np.array([np.diff((used + 1) ** j * moments[used], order)[0] for j in (1, 2, 3)])


@np.errstate(all="ignore")
def wakeby_from_pwm(
    moments: Numbers, first: int = 0, second: int = 1, k: int = 0, *, from_zero: bool = False
) -> Distribution:
    """The Wakeby distribution that has these probability-weighted moments (equations 17 to 21).

    Unlike `pyhydro.fit`, it has no fallback where they define no distribution.

    Parameters
    ----------
    moments : array_like
        M(0), M(1) and so on, such as `sample_pwm` gives.
    first, second : int
        The paper's K and I, which choose the moments that give b.
    k : int
        It chooses the moments that give the other parameters.
    from_zero : bool
        The lower bound m is known to be zero.

    Examples
    --------
    >>> import pyhydro as ph
    >>> known = ph.distribution("wakeby", a=0.5, b=2, c=1.5, d=0.2, e=-1)
    >>> round(wakeby_from_pwm([known.pwm(order) for order in range(7)], 1, 3, 2).params["d"], 6)
    0.2
    """
    values = vector(moments, "moments")
    first = whole(first, "first", 0, 20)
    second = whole(second, "second", 0, 20)
    k = whole(k, "k", 0, 20)
    order = 2 if from_zero else 3
    highest = max(first, second, k) + order
    if first == second:
        raise DataError("wakeby_from_pwm: first and second must differ")
    if len(values) <= highest or np.isnan(values).any():
        raise DataError(f"wakeby_from_pwm: it needs every moment from M(0) to M({highest})")
    n3, n2, n1 = _differences(values, first, order)
    c3, c2, c1 = _differences(values, second, order)
    square = n2 * c3 - n3 * c2
    linear = n1 * c3 - n3 * c1
    constant = n1 * c2 - n2 * c1
    # The other root is -d, and gives the same distribution.
    b = np.sqrt(linear**2 - 4 * square * constant) / abs(2 * square) - linear / (2 * square)
    a1, a2, a3 = _differences(values, k, order)
    d = (a3 + b * a2) / (a2 + b * a1)
    ranks = np.arange(k + 1, k + 4)
    rising = ranks + b
    falling = ranks - d
    braces = ranks * rising * falling * values[k : k + 3]
    m = 0.0 if from_zero else np.diff(braces, 2)[0] / 2
    a = rising[0] * rising[1] / (b * (b + d)) * (np.diff(braces / rising)[0] - m)
    c = falling[0] * falling[1] / (d * (b + d)) * (m - np.diff(braces / falling)[0])
    try:
        return distribution("wakeby", a=a, b=b, c=c, d=d, e=m + a - c)
    except DataError:
        raise FitError("wakeby_from_pwm: no Wakeby distribution has these moments") from None
