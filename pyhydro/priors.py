"""Priors, as in ``fit(..., "bayes" or "ml", priors={"shape": priors.normal(0, 0.2)})``."""

from pyhydro.base import arguments as _arguments
from pyhydro.base.errors import DataError as _DataError
from pyhydro.base.prior import Prior

__all__ = ["Prior", "flat", "gev_shape", "lognormal", "normal", "triangular", "uniform"]


def _range(low: float, high: float) -> tuple[float, float]:
    low = _arguments.real(low, "low")
    high = _arguments.real(high, "high")
    if low >= high:
        raise _DataError(f"a prior's low end must be below its high end, not {low:g} and {high:g}")
    return low, high


def flat() -> Prior:
    """No information, within the range that the parameter can take. This is the default.

    In `fit`, a shape is flat from -6 to 6, and the skewness of Pearson III from -20 to 20. In
    `nonstationary` the shape is flat from -6 to 0.999, or from -0.999 for the GLO.
    """
    return Prior("flat", ())


def uniform(low: float, high: float) -> Prior:
    """Every value from `low` to `high` is as likely."""
    return Prior("uniform", _range(low, high))


def normal(mean: float, sd: float) -> Prior:
    """A normal prior, with this `mean` and standard deviation `sd`."""
    return Prior("normal", (_arguments.real(mean, "mean"), _arguments.positive(sd, "sd")))


def lognormal(mean: float, sd: float) -> Prior:
    """A log-normal prior. The `mean` and `sd` are those of the parameter's logarithm."""
    return Prior("lognormal", (_arguments.real(mean, "mean"), _arguments.positive(sd, "sd")))


def triangular(low: float, peak: float, high: float) -> Prior:
    """A triangular prior from `low` to `high`, which is most likely at `peak`."""
    low, high = _range(low, high)
    if not low <= _arguments.real(peak, "peak") <= high:
        raise _DataError(f"the peak {peak:g} must lie between {low:g} and {high:g}")
    return Prior("triangular", (low, high, float(peak)))


def gev_shape() -> Prior:
    """Martins and Stedinger's (2000) prior for the GEV shape of floods.

    It is a beta distribution of shapes 6 and 9 on (-0.5, 0.5), with mean -0.1 and deviation 0.122.
    """
    return Prior("beta", (-0.5, 0.5, 6.0, 9.0))
