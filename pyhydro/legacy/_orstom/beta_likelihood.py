"""The beta distribution by likelihood, with the paper's stand-ins for shapes up to 1 (9.3)."""

import itertools

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Numbers
from pyhydro.base.errors import FitError
from pyhydro.base.native import STATUS
from pyhydro.legacy._call import report
from pyhydro.legacy._orstom.fitting import OrstomFit, sample, with_basis, with_labels_read

#: By the number of shapes that are at most 1.
_FALLBACKS = (None, "mean", "mean and variance")


def _misses(logs: Array, x: Array, steep: tuple[bool, ...]) -> Array:
    """For values from 0 to 1. `logs` are those of the gap to each bound, and of p and q."""
    gaps, shapes = np.split(np.exp(np.clip(logs, -40, 15)), 2)
    sides = (np.array([x, 1 - x]) + gaps[:, None]) / (1 + gaps.sum())
    total = shapes.sum()
    mean = sides[0].mean()
    of_shapes = special.digamma(shapes) - special.digamma(total) - np.log(sides).mean(axis=1)
    of_bounds = shapes - 1 - (total - 1) / (1 / sides).mean(axis=1)
    of_moments = [total * mean - shapes[0], total + 1 - mean * (1 - mean) / sides[0].var()]
    of_bounds[list(steep)] = of_moments[: sum(steep)]
    return np.concatenate([of_shapes * total, of_bounds])


@np.errstate(all="ignore")
def beta_likelihood(x: Numbers) -> OrstomFit:
    """The beta distribution by maximum likelihood (9.3).

    Where a shape is at most 1, the likelihood has no maximum in that bound, and the equation of
    the mean stands in. Where both are, the equation of the variance does too.

    Parameters
    ----------
    x : array_like
        The sample, with no missing value.

    Examples
    --------
    >>> from pyhydro.legacy import vbeta
    >>> fit = beta_likelihood(vbeta((np.arange(500) + 0.5) / 500, 0.6, 3, 5, 10))
    >>> round(fit.p, 1), fit.fallback
    (0.6, 'mean')
    """
    from scipy.optimize import root

    routine = "beta_likelihood"
    values = sample("beta_likelihood", x)
    low = values.min()
    width = np.ptp(values)
    if values.size < 5 or not width:
        report(routine, STATUS.constant_sample if values.size > 4 else STATUS.too_few, "x")
    u = (values - low) / width
    total = max(u.mean() * (1 - u.mean()) / u.var() - 1, 0.1)
    for steep in ((False, False), (True, False), (False, True), (True, True)):
        for gaps in itertools.product(*((-6.0, -3.0, -12.0) if s else (-2.0, 0.0) for s in steep)):
            start = np.r_[gaps, np.log(total * np.array([u.mean(), 1 - u.mean()]))]
            found = root(_misses, np.nan_to_num(start), (u, steep), tol=1e-12)
            below, above, p, q = np.exp(found.x).tolist()
            # Far out, or on an observation, the equations hold only in the limit.
            proper = found.x.min() > -36 and found.x.max() < 8 and (p <= 1, q <= 1) == steep
            if proper and np.abs(found.fun).max() < 1e-8:
                fit = OrstomFit(
                    scale=float(width * (1 + below + above)),
                    location=float(low - width * below),
                    mean=float(low + width * u.mean()),
                    p=p,
                    q=q,
                    fallback=_FALLBACKS[sum(steep)],
                    family="beta4",
                )
                return with_labels_read(with_basis(fit, routine, values, 0), x)
    raise FitError(f"{routine}: the equations have no solution with finite bounds")
