"""The gauge's floods weighted with those of a regional regression (Bulletin 17C, appendix 9), and
carried by area to another site on the river."""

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
from pyhydro.records.periods import tail_probability

#: The ratios of areas for which a transfer is meant.
NEAREST = 0.5
FURTHEST = 1.5
#: Estimates so many standard errors apart conflict.
_CONFLICT = 3.0


class LogEstimates(NamedTuple):
    """Flows, with the variances of their decimal logarithms."""

    flows: Array
    variances: Array

    def weighted_with(self, other: "LogEstimates") -> "LogEstimates":
        """Each counts in inverse proportion to its variance. They must be independent."""
        share = other.variances / (self.variances + other.variances)
        return LogEstimates(self.flows**share * other.flows ** (1 - share), share * self.variances)

    def with_limits(self, level: float) -> Array:
        reach = 10 ** (special.ndtri((1 + level) / 2) * np.sqrt(self.variances))
        return np.array([self.flows, self.flows / reach, self.flows * reach])


def _regression(given: Any) -> tuple[Array, LogEstimates]:
    form = f"{named('regression')} gives each return period a flow and the variance of its log10"
    if (
        not isinstance(given, Mapping)
        or not given
        or any(np.shape(v) != (2,) for v in given.values())
    ):
        raise DataError(f"{form}, as in {{100: (3000, 0.03)}}")
    rows = floats([[period, *pair] for period, pair in given.items()], named("regression"))
    periods, flows, variances = rows[np.argsort(rows[:, 0])].T
    if not (np.isfinite(rows).all() and (rows > 0).all()):
        raise DataError(f"{form}, and all must be positive")
    if variances.max() > 1:
        raise DataError(
            f"{form}, which {variances.max():g} cannot be; a standard error of 40% is a variance "
            "of ln(1 + 0.4²) / 5.302 = 0.028"
        )
    return periods, LogEstimates(flows, variances)


class Weighting(NamedTuple):
    periods: Array
    gauge: LogEstimates
    regression: LogEstimates

    @classmethod
    def of(cls, fit: ExpectedMoments, given: Any) -> "Weighting":
        periods, regression = _regression(given)
        aep = tail_probability(periods, 1.0)
        if (dry := fit.is_dry(aep)).any():
            raise DataError(
                f"the gauge's {periods[dry][0]:g}-year flow is zero, which has no logarithm to "
                "weight"
            )
        return cls(periods, LogEstimates(fit.levels(aep, 0.9)[0], fit.variances(aep)), regression)

    @property
    def weighted(self) -> LogEstimates:
        return self.gauge.weighted_with(self.regression)

    def doubts(self) -> Iterator[Doubt]:
        apart = np.abs(np.log10(self.gauge.flows / self.regression.flows))
        far = apart > _CONFLICT * np.sqrt(self.gauge.variances + self.regression.variances)
        remedy = Remedy("regression")
        if far.any():
            text = (
                f"the gauge and the regression are more than {_CONFLICT:g} standard errors apart "
                "at "
                f"{listed(map(figure, self.periods[far]))} years, so one of them is wrong; check "
                "the regression's unit, and that it suits this basin"
            )
            yield Doubt(Code.REGRESSION_CONFLICT, text, remedy)
        if (np.diff(self.weighted.flows) <= 0).any():
            text = "the weighted flows do not rise with the return period; check the regression's"
            yield Doubt(Code.REGRESSION_CONFLICT, text, remedy)


class Transfer(NamedTuple):
    gauge_area: float
    site_area: float
    exponent: float

    @classmethod
    def of(cls, gauge_area: float | None, site_area: Any, exponent: Any) -> "Transfer":
        if site_area is None or exponent is None:
            raise DataError(
                f"{named('site_area')} and {named('area_exponent')} go together; the exponent is "
                "usually that of area in the region's regression"
            )
        if gauge_area is None:
            raise DataError(f"a transfer needs the gauge's own {named('drainage_area')}")
        if (exponent := positive(exponent, "area_exponent")) > 1.5:
            raise DataError(
                f"{named('area_exponent')} is usually 0.5 to 1, and cannot be {exponent:g}"
            )
        return cls(gauge_area, positive(site_area, "site_area"), exponent)

    @property
    def ratio(self) -> float:
        return self.site_area / self.gauge_area

    @property
    def factor(self) -> float:
        return float(self.ratio**self.exponent)

    def doubts(self) -> Iterator[Doubt]:
        if not NEAREST <= self.ratio <= FURTHEST:
            text = (
                f"the site's area is {self.ratio:.3g} times the gauge's, and a transfer is meant "
                f"for {NEAREST:g} to {FURTHEST:g} times; check that both are in one unit, or use "
                "a regional estimate"
            )
            yield Doubt(Code.DISTANT_TRANSFER, text, Remedy("site_area"))
