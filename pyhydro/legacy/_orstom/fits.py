"""The fitting subroutines of the ORSTOM library: Brunet-Moret, chapter XII."""

import calendar
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyhydro.base import native as _native
from pyhydro.base import status as _status
from pyhydro.base.arguments import Array, floats, real, vector, whole
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import warn
from pyhydro.legacy._call import report

_FALLBACKS = (None, "variance", "mean", "logarithmic mean")


@dataclass(frozen=True)
class OrstomFit:
    """The parameters of a fit. Those that the law lacks are None.

    Attributes
    ----------
    shape, scale, location : float
    mean : float
        The sample's mean.
    f0 : float
        The mass at the location, for a truncated law.
    p, q : float
        The shapes of the beta law, which runs from location to location + scale.
    at_limit : bool
        The search for the location stopped at XS.
    fallback : str
        The moment that replaced the likelihood's equation for the location, if any.
    warnings : tuple of str
    """

    scale: float
    location: float
    mean: float
    shape: float | None = None
    f0: float | None = None
    p: float | None = None
    q: float | None = None
    at_limit: bool = False
    fallback: str | None = None
    warnings: tuple[str, ...] = ()


def sample(routine: str, x: Any) -> Array:
    values = vector(x, f"the sample of {routine}")
    if np.isnan(values).any():
        raise DataError(
            f"{routine}: the value at position {int(np.argmax(np.isnan(values)))} is missing "
            "(NaN); the original routines take complete samples"
        )
    if values.size < 2:
        report(routine, _status.TOO_FEW, f"n={values.size}")
    return values


def doubt(routine: str, fit: OrstomFit, *messages: str | bool) -> OrstomFit:
    """The fit, with those of the messages that are not False raised and recorded."""
    raised = tuple(f"{routine}: {message}" for message in messages if message)
    for message in raised:
        warn(message)
    return replace(fit, warnings=fit.warnings + raised)


def excludes(x: Array, fit: OrstomFit) -> str | bool:
    u = (x - fit.location) / fit.scale
    outside = int(((u < 0) | ((u > 1) & (fit.p is not None))).sum())
    return outside > 0 and f"the fitted law excludes {outside} of the observed values"


def _result(routine: str, given: str, values: Array, notes: Any, status: int) -> OrstomFit:
    report(routine, status, given)
    shape, second, scale, location, mean, f0 = (None if math.isnan(v) else float(v) for v in values)
    if scale is None or location is None or mean is None or np.isinf(values).any() or not scale:
        raise FitError(f"{routine}({given}): the values are too large or too close to compute with")
    at_limit, at_observation, mass_raised, fallback = notes
    fit = OrstomFit(
        scale, location, mean, shape, f0, at_limit=bool(at_limit), fallback=_FALLBACKS[fallback]
    )
    size = shape or 0.0
    return doubt(
        routine,
        fit if second is None else replace(fit, shape=None, p=shape, q=second),
        at_observation
        and "the location reached the nearest observation before its equation was met, so the "
        "parameters are rough",
        mass_raised and "the equations give a negative F0, which is reported as zero",
        routine in ("pgamat", "pgamaj")
        and size > 1.5
        and f"the shape is {size:.3g}, and the paper finds this method unreliable above 1.5",
        routine in ("pgama", "pgamap")
        and size >= 113
        and f"the shape is {size:.3g}, which FGAMA and VGAMA do not accept (limit 113)",
    )


def _fit(routine: str, x: Any, **arguments: Any) -> OrstomFit:
    values = sample(routine, x)
    # An infinite XS is no limit at all.
    numbers = {
        name: float(value) if name == "xs" and value in (math.inf, -math.inf) else real(value, name)
        for name, value in ((name, floats(v, name).tolist()) for name, v in arguments.items())
    }
    given = ", ".join(
        [f"{values.size} values from {values.min():g} to {values.max():g}"]
        + [f"{name}={value:g}" for name, value in numbers.items()]
    )
    padded = [*numbers.values(), 0.0, 0.0, 0.0][:3]
    return _result(routine, given, *_native.legacy.fit_sample(routine, values, padded))


def _fit_daily(routine: str, rain: Any, flags: Any, xo: float, xh: float, first: Any) -> OrstomFit:
    table, marks = floats(rain, "rain"), floats(flags, "flags")
    if table.ndim != 2 or table.shape[1] != 366 or marks.shape != table.shape[:1] or not marks.size:
        raise DataError(
            f"{routine}: rain must have the shape (years, 366) and flags one entry a year, "
            f"not {table.shape} and {marks.shape}"
        )
    if not np.isin(marks, (-1, 0, 1)).all():
        raise DataError(f"{routine}: a flag is 1 (complete), 0 (used as it is) or -1 (left out)")
    if first is not None:
        years = whole(first, "first_year", 0, 9999) + np.arange(len(table))
        common = np.array([not calendar.isleap(year) for year in years.tolist()]) & (marks >= 0)
        if (wet := common & (table[:, 365] > real(xo, "xo"))).any():
            raise DataError(f"{routine}: {years[wet][0]} has 365 days, but rain on day 366")
        table = table.copy()
        table[common, 365] = np.nan
    found = _native.legacy.fit_daily(routine, table.T, marks, real(xo, "xo"), real(xh, "xh"))
    gaps = int(np.maximum(np.isnan(table[marks > 0]).sum(axis=1) - 1, 0).sum())
    return doubt(
        routine,
        _result(routine, f"{int((marks >= 0).sum())} years, xo={xo:g}, xh={xh:g}", *found),
        gaps > 0 and f"{gaps} days or more are missing in years flagged complete, and left out",
    )


def pnorm(x: Any) -> OrstomFit:
    """The normal law, by the mean and the standard deviation with divisor n - 1."""
    return _fit("pnorm", x)


def pgumb(x: Any) -> OrstomFit:
    """Gumbel's law by maximum likelihood. The scale takes the sign of the sample's skewness."""
    return _fit("pgumb", x)


def plogn(x: Any, xs: float) -> OrstomFit:
    """Galton's law by maximum likelihood, with a location no lower than xs."""
    return _fit("plogn", x, xs=xs)


def plognp(x: Any, xo: float) -> OrstomFit:
    """Galton's law by maximum likelihood, with the known location xo."""
    return _fit("plognp", x, xo=xo)


def plognt(x: Any, xo: float, xh: float) -> OrstomFit:
    """The truncated Galton law. x holds every observation; those that reach xh are fitted."""
    return _fit("plognt", x, xo=xo, xh=xh)


def pgama(x: Any, xs: float) -> OrstomFit:
    """The gamma law by maximum likelihood, or with the variance where that has no solution.

    The location is no lower than xs.
    """
    return _fit("pgama", x, xs=xs)


def pgamap(x: Any, xo: float) -> OrstomFit:
    """The gamma law by maximum likelihood, with the known location xo."""
    return _fit("pgamap", x, xo=xo)


def pgamat(x: Any, xo: float, xh: float) -> OrstomFit:
    """The truncated gamma law. x holds every observation; those that reach xh are fitted."""
    return _fit("pgamat", x, xo=xo, xh=xh)


def pgamaj(
    rain: Any, flags: Any, xo: float, xh: float, *, first_year: int | None = None
) -> OrstomFit:
    """pgamat for daily rainfall.

    Parameters
    ----------
    rain : array_like, shape (years, 366)
        NaN marks a day that was not observed, or does not exist.
    flags : array_like, shape (years,)
        1 for a complete year, 0 for one used despite remarks, -1 for one left out.
    xo, xh : float
        The location and the threshold.
    first_year : int, optional
        The year of the first row. With it, day 366 of a common year may be zero as well as NaN.
    """
    return _fit_daily("pgamaj", rain, flags, xo, xh, first_year)


def pexge(x: Any, xs: float, ss: float, ds: float) -> OrstomFit:
    """The generalised exponential law by maximum likelihood, or with a mean where that fails.

    ss and ds are the signs of the scale and the shape. The location goes no further than xs.
    """
    return _fit("pexge", x, xs=xs, ss=ss, ds=ds)


def pexgef(x: Any, xs: float, ss: float, de: float) -> OrstomFit:
    """pexge with the known shape de."""
    fit = _fit("pexgef", x, xs=xs, ss=ss, de=de)
    return doubt("pexgef", fit, excludes(vector(x), fit))


def pexgep(x: Any, xo: float, ss: float, ds: float) -> OrstomFit:
    """pexge with the known location xo."""
    return _fit("pexgep", x, xo=xo, ss=ss, ds=ds)


def pexget(x: Any, xo: float, xh: float) -> OrstomFit:
    """The truncated Goodrich law. x holds every observation; those that reach xh are fitted."""
    return _fit("pexget", x, xo=xo, xh=xh)


def pexgej(
    rain: Any, flags: Any, xo: float, xh: float, *, first_year: int | None = None
) -> OrstomFit:
    """pexget for daily rainfall, with the arguments of pgamaj."""
    return _fit_daily("pexgej", rain, flags, xo, xh, first_year)


def pbetam(x: Any) -> OrstomFit:
    """The beta law by its four moments."""
    fit = _fit("pbetam", x)
    return doubt("pbetam", fit, excludes(vector(x), fit))
