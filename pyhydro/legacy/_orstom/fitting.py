"""What the ORSTOM fits share: their result, their checks, and the call to Fortran."""

import calendar
import contextlib
import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pyhydro.base.arguments import Array, Numbers, Reals, floats, real, vector, whole
from pyhydro.base.blocks import LONG_SAMPLE, interruptible
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import collected, figure, warn_of
from pyhydro.base.native import STATUS
from pyhydro.base.wording import analysis_named
from pyhydro.distributions.composite import Massed
from pyhydro.distributions.distribution import Distribution
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.samples import Batch
from pyhydro.legacy._call import name_of, report
from pyhydro.legacy._orstom.goodness import (
    ChiSquareTest,
    FitBasis,
    chi_square_test,
    rounded_threshold,
)
from pyhydro.records.description import Description
from pyhydro.records.door import as_record
from pyhydro.records.events import gauged_days, with_its_own_rate
from pyhydro.records.periods import periods_needed, tail_probability
from pyhydro.records.record import description_of
from pyhydro.records.time import year_length

_FALLBACKS = {
    STATUS.by_variance: "variance",
    STATUS.by_mean: "mean",
    STATUS.by_log_mean: "logarithmic mean",
}
#: The paper's symbols, and the fields of OrstomFit that hold them.
_FIELDS = {"s": "scale", "xo": "location", "xm": "mean", "fo": "f0", "p": "p", "q": "q"}
_FIELDS |= dict.fromkeys(("si", "gc", "de"), "shape")
#: By the first letters of a routine's name.
_FAMILIES = {
    "pnor": "normal",
    "pgum": "gumbel",
    "plog": "lognormal3",
    "pgam": "pearson3",
    "pexg": "genexp",
    "pbet": "beta4",
}


@dataclass(frozen=True)
class OrstomFit:
    """The parameters of a fit. Those that the distribution lacks are None.

    `pyhydro.legacy_fit` sets such a fit beside today's, with a summary, a plot and a report.

    Attributes
    ----------
    shape, scale, location : float
    mean : float
        The sample's mean.
    f0 : float
        The mass at the location, for a truncated distribution.
    p, q : float
        The shapes of the beta distribution, which runs from location to location + scale.
    at_limit : bool
        The search for the location stopped at XS.
    fallback : str
        The moment that replaced the likelihood's equation for the location, if any.
    warnings : tuple of str
    family : str
        The name of its distribution in the rest of pyhydro.
    events_per_year : float
        365.25 for `pgamaj` and `pexgej`, and otherwise 1. `legacy_fit` gives it the sample's rate.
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
    warnings: tuple[Doubt, ...] = ()
    family: str | None = field(default=None, compare=False)
    events_per_year: float = field(default=1.0, compare=False)
    _basis: FitBasis | None = field(default=None, compare=False, repr=False)
    _is_far: bool = field(default=False, compare=False, repr=False)
    _description: Description = field(default_factory=Description, compare=False, repr=False)

    @property
    def distribution(self) -> Distribution:
        """The fitted distribution, with any mass at its location."""
        if self.family is None:
            raise DataError("this OrstomFit names no family, so it has no distribution")
        if self.family == "gumbel" and self.scale < 0:
            return Distribution(find_law("gumbel_min"), [self.location, -self.scale])
        law = find_law(self.family)
        values = [getattr(self, name) for name in law.parameters]
        if self.f0 is None:
            return Distribution(law, values)
        return Distribution(Massed(law, self.location), [*values, self.f0])

    def return_level(
        self,
        return_periods: Numbers | None = None,
        *,
        aep: Numbers | None = None,
        extreme: str = "high",
        events_per_year: float | None = None,
    ) -> Reals:
        """The return levels in the "high" or "low" `extreme`, as the routine that inverts the
        distribution gives them to within its tolerance.

        `events_per_year` is by default the fit's own, so for most routines each value counts as a
        year. There is a warning where the record says that it has another rate, or is of minima.
        """
        rate = self.events_per_year if events_per_year is None else events_per_year
        description = Description().stated(extreme, rate)
        periods = periods_needed(return_periods, aep, description)
        q = tail_probability(periods, description.events_per_year)
        if events_per_year is None:
            warn_of(_unused_rate(self))
        if description.extreme == "low":
            return self.distribution.ppf(q)
        warn_of(_upper_tail_of_minima(self) or reversed_sign(self))
        return self.distribution.isf(q)

    def chi_square(self, classes: int | Numbers | None = None) -> ChiSquareTest:
        """Return the χ² test of this fit to its sample, as in section 2.3.5.

        The degrees of freedom are the classes, less one, less the parameters that were estimated.
        A parameter that was given does not count, and nor does a location that is held at XS.

        Parameters
        ----------
        classes : int or array_like, optional
            A number of classes of equal probability, or the values that part them. For a truncated
            fit, the values under the threshold are the first class. By default each expects five
            values or more, and the edges allow for rounding. Classes that are given are taken as
            the paper takes them, with a warning if rounding then changes the verdict.

        Examples
        --------
        >>> from pyhydro import example, legacy
        >>> fit = legacy.gamma_moments(example("ocmulgee").series, xo=0, improved=True)
        >>> fit.chi_square(8).degrees_of_freedom
        5
        """
        return chi_square_test(self.distribution, basis_of(self), classes)


def _unused_rate(fit: OrstomFit) -> list[Doubt]:
    if fit._description.kind == "series":
        advice = (
            "fit its annual extremes" if fit.f0 is None else "give their number as events_per_year"
        )
        text = (
            f"the record has several values a year, but these levels count each as a year; {advice}"
        )
        return [Doubt(Code.LOST_RATE, text)]
    rate = fit._description.events_per_year
    if rate in (1, fit.events_per_year):
        return []
    text = (
        f"the record has {rate:.5g} values a year, but these levels count "
        f"{fit.events_per_year:g}; give events_per_year={rate:.5g}, or use pyhydro.legacy_fit"
    )
    return [Doubt(Code.LOST_RATE, text)]


def _upper_tail_of_minima(fit: OrstomFit) -> list[Doubt]:
    text = (
        "the sample is of annual minima, and these levels are of its upper tail; for low flows, "
        'give extreme="low"'
    )
    return [Doubt(Code.WRONG_TAIL, text)] if fit._description.extreme == "low" else []


def basis_of(fit: OrstomFit) -> FitBasis:
    """Return what a routine made the fit from."""
    if fit._basis is None:
        raise DataError("this OrstomFit did not come from a routine, so it has no sample")
    return fit._basis


def is_far(fit: OrstomFit) -> bool:
    """Return whether the search for the location ended far from the sample, at no root."""
    return fit._is_far


def skewness_of(x: Array) -> float:
    """Return the sample's skewness, with no correction for bias."""
    return float(Batch.of(x[None]).moments().skewness[0])


def reversed_sign(fit: OrstomFit) -> list[Doubt]:
    """Return a doubt if the paper's rule turned Gumbel's distribution into that for minima."""
    if fit.family != "gumbel" or fit.scale > 0 or fit._basis is None:
        return []
    text = (
        f"{fit._basis.routine}: the sample's skewness is negative "
        f"({figure(skewness_of(np.array(fit._basis.sample)), 2)}), and the paper gives its sign to "
        "the scale. So this is Gumbel's distribution for minima, whose upper tail is so short that "
        f"it understates rare floods; for floods, use {analysis_named('fit')}"
    )
    return [Doubt(Code.WRONG_TAIL, text)]


def with_basis(
    fit: OrstomFit, routine: str, x: Array, n_known: int, counted_up_to: float | None = None
) -> OrstomFit:
    """Return the fit with its sample. `n_known` of its parameters were given to the routine."""
    parameters = (fit.scale, fit.location, fit.shape, fit.f0, fit.p, fit.q)
    n_estimated = sum(value is not None for value in parameters) - n_known - fit.at_limit
    return replace(fit, _basis=FitBasis(routine, tuple(x.tolist()), n_estimated, counted_up_to))


def with_rate_of(fit: OrstomFit, description: Description) -> OrstomFit:
    """Return the fit with the rate of this sample for its own."""
    return replace(fit, events_per_year=description.events_per_year, _description=description)


def with_labels_read(fit: OrstomFit, data: object) -> OrstomFit:
    """Return the fit with what the data say of themselves, and any doubt about its sign."""
    # The routines take the values as they are, so labels that make no record are no fault.
    with collected(), contextlib.suppress(DataError):
        if (record := as_record(data)) is not None:
            fit = replace(fit, _description=description_of(record))
            # Only a truncated distribution is made for every value of a series.
            if fit.f0 is not None:
                fit = replace(fit, _description=description_of(with_its_own_rate(record)))
    doubts = [] if fit._description.extreme == "low" else reversed_sign(fit)
    warn_of(doubts)
    return replace(fit, warnings=(*fit.warnings, *doubts))


def sample(routine: str, x: Any) -> Array:
    values = vector(x, f"the sample of {routine}")
    if np.isnan(values).any():
        raise DataError(
            f"{routine}: the value at position {int(np.argmax(np.isnan(values)))} is missing "
            "(NaN); the original routines take complete samples"
        )
    if values.size < 2:
        report(routine, STATUS.too_few, f"n={values.size}")
    return values


def doubt(routine: str, fit: OrstomFit, *messages: str | bool) -> OrstomFit:
    """The fit, with those of the messages that are not False raised and recorded."""
    raised = tuple(Doubt(Code.LEGACY_FIT, f"{routine}: {text}") for text in messages if text)
    warn_of(raised)
    return replace(fit, warnings=fit.warnings + raised)


def excludes(x: Array, fit: OrstomFit) -> str | bool:
    u = (x - fit.location) / fit.scale
    outside = int(((u < 0) | ((u > 1) & (fit.p is not None))).sum())
    return outside > 0 and f"the fitted distribution excludes {outside} of the observed values"


def _result(
    routine: str, given: str, outputs: str, found: Any, known: dict[str, float]
) -> OrstomFit:
    """`outputs` names what the binding gives before its mean, remarks and status."""
    *values, remarks, status = found
    report(routine, status, given)
    symbols = known | dict(zip([*outputs.split(), "xm"], values, strict=True))
    fields: dict[str, Any] = {_FIELDS[name]: v for name, v in symbols.items() if name in _FIELDS}
    if np.isnan(list(fields.values())).any():
        report(routine, STATUS.overflow, given)
    fallback = next((name for bit, name in _FALLBACKS.items() if remarks & bit), None)
    fit = OrstomFit(**fields, at_limit=bool(remarks & STATUS.stopped_at_limit), fallback=fallback)
    fit = replace(
        fit, family=_FAMILIES[routine[:4]], _is_far=bool(remarks & STATUS.far_from_sample)
    )
    size = fit.shape or 0.0
    return doubt(
        routine,
        fit,
        bool(remarks & STATUS.reached_observation)
        and "the location reached the nearest observation before its equation was met, so the "
        "parameters are rough",
        is_far(fit)
        and "the equation for the location has no root where the search stopped, and was met only "
        "far from the sample, where its sides draw together; the distribution is close to its "
        "two-parameter limit, and its parameters mean little one by one",
        bool(remarks & STATUS.raised_mass)
        and "the equations give a negative F0, which is reported as zero",
        routine in ("pgamat", "pgamaj")
        and size > 1.5
        and f"the shape is {size:.3g}, and the paper finds this method unreliable above 1.5",
        routine in ("pgama", "pgamap")
        and size >= 113
        and f"the shape is {size:.3g}, which FGAMA and VGAMA do not accept (limit 113)",
    )


def fit_sample(
    binding: Any, outputs: str, x: Any, listed: bool | None = None, **arguments: Any
) -> OrstomFit:
    """`listed` is for the routines that can depart from their original."""
    routine = name_of(binding)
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
    search = interruptible(binding, values.size >= LONG_SAMPLE)
    found = search(values, **numbers, **({} if listed is None else {"listed": listed}))
    fit = _result(routine, f"{given}, as listed" if listed else given, outputs, found, numbers)
    counted_up_to = None
    if "xh" in numbers:
        counted_up_to = numbers["xh"] if listed else math.nextafter(numbers["xh"], -math.inf)
    fit = with_basis(fit, routine, values, len(numbers.keys() & {"xo", "de"}), counted_up_to)
    return doubt(
        routine,
        with_labels_read(fit, x),
        "xh" in numbers and rounded_threshold(fit.distribution, basis_of(fit)),
        bool(listed and routine == "pexge" and abs((fit.shape or 0.0) - 1) < 1e-3)
        and "the listing's search ended on its false root, a shape of 1, and not on a fit",
        numbers.get("ss", 1.0) * (numbers.get("xs", math.nan) - fit.location) > 0
        and "the location has gone past XS, which the original tests only while it recedes",
    )


def fit_daily(
    binding: Any, outputs: str, rain: Any, flags: Any, xo: float, xh: float, first: Any
) -> OrstomFit:
    routine = name_of(binding)
    table = floats(rain, "rain")
    marks = floats(flags, "flags")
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
    search = interruptible(binding, table.size >= LONG_SAMPLE)
    found = search(table.T, marks, real(xo, "xo"), real(xh, "xh"))
    gaps = int(np.maximum(np.isnan(table[marks > 0]).sum(axis=1) - 1, 0).sum())
    given = f"{int((marks >= 0).sum())} years, xo={xo:g}, xh={xh:g}"
    fit = _result(routine, given, outputs, found, {"xo": float(xo)})
    used = table[marks >= 0]
    fit = with_basis(fit, routine, used[~np.isnan(used)], 1, math.nextafter(float(xh), -math.inf))
    is_gauged = gauged_days(np.isfinite(used[:, :365]).sum(axis=0) > 0)
    if not is_gauged.all():
        fit = replace(fit, _description=Description(rate=float(is_gauged.sum())))
    return doubt(
        routine,
        replace(fit, events_per_year=year_length(None)),
        rounded_threshold(fit.distribution, basis_of(fit)),
        gaps > 0 and f"{gaps} days or more are missing in years flagged complete, and left out",
    )
