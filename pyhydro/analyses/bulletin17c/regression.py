"""The weighting of the gauge's floods with a regional regression, and their transfer by area.

The weighting is that of Bulletin 17C, appendix 9. If the decimal logarithms of the gauge's flow and
of the regression's are x and r, with the variances Vx and Vr, the weighted logarithm is

    (Vr x + Vx r) / (Vx + Vr),    with the variance    Vx Vr / (Vx + Vr).

The transfer multiplies a flow by (site's area / gauge's area) ^ exponent.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pyhydro.analyses.bulletin17c.model import ExpectedMoments
from pyhydro.base.arguments import Array, floats, positive
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.wording import named
from pyhydro.inference.intervals import Interval
from pyhydro.records.periods import tail_probability

#: A transfer is meant for ratios of areas between these two.
_SMALLEST_AREA_RATIO = 0.5
_LARGEST_AREA_RATIO = 1.5
_LARGEST_AREA_EXPONENT = 1.5
#: A larger variance of a decimal logarithm must be some other measure of error.
_LARGEST_VARIANCE = 1
#: Two estimates conflict if they are more than so many standard errors apart.
_CONFLICTING_ERRORS = 3.0


class LogEstimates(NamedTuple):
    """Flows, with the variances of their decimal logarithms."""

    flows: Array
    variances: Array

    def weighted_with(self, other: LogEstimates) -> LogEstimates:
        """Return the mean of two independent estimates, weighted inversely by their variances."""
        weight = other.variances / (self.variances + other.variances)
        flows = self.flows**weight * other.flows ** (1 - weight)
        return LogEstimates(flows, weight * self.variances)


def _check_regression(given: Any) -> tuple[Array, LogEstimates]:
    """Return the return periods of the `regression` in order, and its estimate at each."""
    form = f"{named('regression')} gives each return period a flow and the variance of its log10"
    has_items = isinstance(given, Mapping) and len(given) > 0
    if not has_items or any(np.shape(pair) != (2,) for pair in given.values()):
        raise DataError(f"{form}, as in {{100: (3000, 0.03)}}")
    rows = floats([[period, *pair] for period, pair in given.items()], named("regression"))
    if not (np.isfinite(rows).all() and (rows > 0).all()):
        raise DataError(f"{form}, and all must be positive")
    periods, flows, variances = rows.T
    if variances.max() > _LARGEST_VARIANCE:
        raise DataError(
            f"{form}, which {variances.max():g} cannot be; a standard error of 40% is a variance "
            "of ln(1 + 0.4²) / 5.302 = 0.028"
        )
    order = np.argsort(periods)
    return periods[order], LogEstimates(flows[order], variances[order])


class Weighting(NamedTuple):
    """The estimates of the gauge and of the regression, and their weighted mean."""

    periods: Array
    gauge: LogEstimates
    regression: LogEstimates
    weighted: LogEstimates

    @classmethod
    def of(cls, fit: ExpectedMoments, given: Any) -> Weighting:
        """Return the weighting of the fit with the `regression` of `bulletin17c`."""
        periods, regression = _check_regression(given)
        aep = tail_probability(periods, 1.0)
        dry_periods = periods[fit.is_dry(aep)]
        if dry_periods.size:
            raise DataError(
                f"the gauge's {dry_periods[0]:g}-year flow is zero, which has no logarithm to "
                "weight"
            )
        gauge = LogEstimates(fit.flows(aep), fit.variances(aep))
        return cls(periods, gauge, regression, gauge.weighted_with(regression))

    def levels(self, confidence_level: float) -> Interval:
        """Return the weighted flows, with limits that take their logarithms as normal."""
        flows, variances = self.weighted
        normal_score = special.ndtri((1 + confidence_level) / 2)
        error_factor = 10 ** (normal_score * np.sqrt(variances))
        lower = flows / error_factor
        upper = flows * error_factor
        return Interval(self.periods, flows, lower, upper, confidence_level, "normal")

    def doubts(self) -> Iterator[Doubt]:
        """Yield a doubt if the two estimates conflict, and one if their mean does not rise."""
        log_ratios = np.log10(self.gauge.flows / self.regression.flows)
        standard_errors = np.sqrt(self.gauge.variances + self.regression.variances)
        conflicts = np.abs(log_ratios) > _CONFLICTING_ERRORS * standard_errors
        remedy = Remedy("regression")
        if conflicts.any():
            periods = listed(map(figure, self.periods[conflicts]))
            text = (
                f"the gauge and the regression are more than {_CONFLICTING_ERRORS:g} standard "
                f"errors apart at {periods} years, so one of them is wrong; check the "
                "regression's unit, and that it suits this basin"
            )
            yield Doubt(Code.REGRESSION_CONFLICT, text, remedy)
        if (np.diff(self.weighted.flows) <= 0).any():
            text = "the weighted flows do not rise with the return period; check the regression's"
            yield Doubt(Code.REGRESSION_CONFLICT, text, remedy)


class Transfer(NamedTuple):
    """The drainage areas of the gauge and of another site, and the power of their ratio."""

    gauge_area: float
    site_area: float
    exponent: float

    @classmethod
    def of(cls, gauge_area: float | None, site_area: Any, exponent: Any) -> Transfer:
        """Return the transfer that the arguments of `bulletin17c` ask for, checked."""
        if site_area is None or exponent is None:
            raise DataError(
                f"{named('site_area')} and {named('area_exponent')} go together; the exponent is "
                "usually that of area in the region's regression"
            )
        if gauge_area is None:
            raise DataError(f"a transfer needs the gauge's own {named('drainage_area')}")
        exponent = positive(exponent, "area_exponent")
        if exponent > _LARGEST_AREA_EXPONENT:
            raise DataError(
                f"{named('area_exponent')} is usually 0.5 to 1, and cannot be {exponent:g}"
            )
        return cls(gauge_area, positive(site_area, "site_area"), exponent)

    @property
    def ratio(self) -> float:
        """The site's area over the gauge's."""
        return self.site_area / self.gauge_area

    @property
    def factor(self) -> float:
        """The site's flow over the gauge's."""
        return float(self.ratio**self.exponent)

    def doubts(self) -> Iterator[Doubt]:
        """Yield a doubt if the two areas differ too much."""
        if not _SMALLEST_AREA_RATIO <= self.ratio <= _LARGEST_AREA_RATIO:
            text = (
                f"the site's area is {self.ratio:.3g} times the gauge's, and a transfer is meant "
                f"for {_SMALLEST_AREA_RATIO:g} to {_LARGEST_AREA_RATIO:g} times; check that both "
                "are in one unit, or use a regional estimate"
            )
            yield Doubt(Code.DISTANT_TRANSFER, text, Remedy("site_area"))


class RegressionAndTransfer(NamedTuple):
    """What a study adds to the gauge's own curve. Either part may be absent."""

    weighting: Weighting | None = None
    transfer: Transfer | None = None

    def doubts(self) -> Iterator[Doubt]:
        """Yield the doubts about each part."""
        if self.weighting:
            yield from self.weighting.doubts()
        if self.transfer:
            yield from self.transfer.doubts()
