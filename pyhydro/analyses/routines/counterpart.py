"""Today's fit of the distribution that a legacy routine fits, by the same method.

What the routine was told is known stays fixed. Its limit XS does not, since today's fit has none.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pyhydro.analyses.fit.api import fit
from pyhydro.base.arguments import Array
from pyhydro.base.choices import EstimationMethod
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import FitError
from pyhydro.base.messages import collected
from pyhydro.distributions.composite import truncated
from pyhydro.distributions.distribution import Distribution, distribution, law_of
from pyhydro.legacy import OrstomFit
from pyhydro.legacy._orstom.goodness import is_by_moments

#: The doubts about today's fit that bear on the comparison. Those of the sample are the old fit's.
_OF_THE_ESTIMATE = (Code.NO_REGULAR_MAXIMUM, Code.STAND_IN_LAW, Code.EXCLUDED_VALUES)


class TodaysFit(NamedTuple):
    """The fitted distribution, its method, and the doubts about that estimate."""

    distribution: Distribution
    method: EstimationMethod
    doubts: list[Doubt]

    @property
    def is_held(self) -> bool:
        """Whether the likelihood has no regular maximum, so that the shape is held at a limit."""
        return any(doubt.code == Code.NO_REGULAR_MAXIMUM for doubt in self.doubts)


@dataclass(frozen=True)
class Counterpart:
    """The arguments of `pyhydro.fit` that answer a routine's question."""

    law: str
    method: EstimationMethod
    fixed: Mapping[str, float] = field(default_factory=dict)
    #: That of a truncated distribution, whose location is then fixed.
    threshold: float | None = None
    #: The negated values are fitted, which is how an upper bound is fixed or asked for.
    mirrored: bool = False

    def fitted_to(self, x: Array) -> TodaysFit:
        """Return the fit, or raise the error of `pyhydro.fit`."""
        if self.fixed.get("shape", 0) > 1:
            raise FitError(
                "with a shape above 1 the likelihood has no maximum in the bound, which is why the "
                "routine falls back on a mean"
            )
        with collected():
            if self.threshold is not None:
                law = truncated(self.law, self.threshold, location=self.fixed["location"])
                today = fit(x, law, self.method, "none")
            else:
                values = -x if self.mirrored else x
                today = fit(values, self.law, self.method, "none", fixed=self.fixed)
        doubts = [doubt for doubt in today.warnings if doubt.code in _OF_THE_ESTIMATE]
        whose = "in today's fit to the negated values" if self.mirrored else "in today's fit"
        doubts = [Doubt(each.code, f"{whose}, {each}") for each in doubts]
        fitted = _mirror_image(today.distribution) if self.mirrored else today.distribution
        return TodaysFit(fitted, self.method, doubts)


def _mirror_image(fitted: Distribution) -> Distribution:
    params = fitted.params
    location = params["location"]
    scale = params["scale"]
    if fitted.law == "beta4":
        lower_bound = -location - scale
        return distribution(
            "beta4", location=lower_bound, scale=scale, p=params["q"], q=params["p"]
        )
    return distribution("genexp", location=-location, scale=-scale, shape=params.get("shape", 1))


def _of_beta(method: EstimationMethod, arguments: Mapping[str, Any], old: OrstomFit) -> Counterpart:
    known = {name for name in ("xo", "x1", "s") if arguments.get(name) is not None}
    if known == {"x1"}:
        return Counterpart("beta4", method, {"location": -arguments["x1"]}, mirrored=True)
    fixed = {}
    if known & {"xo", "x1"}:
        fixed["location"] = old.location
    if known & {"s", "x1"}:
        fixed["scale"] = old.scale
    return Counterpart("beta4", method, fixed)


def counterpart_of(
    routine: str, arguments: Mapping[str, Any], old: OrstomFit | Distribution, x: Array
) -> Counterpart:
    """Return today's way to fit the distribution that the routine gave for the values `x`."""
    if isinstance(old, Distribution):
        return Counterpart(old.law, "lmom")
    method: EstimationMethod = "mom" if is_by_moments(routine) else "ml"
    if old.family == "beta4":
        return _of_beta(method, arguments, old)
    if old.family == "gumbel":
        return Counterpart(law_of(old.distribution).name, method)
    counterpart = Counterpart(str(old.family), method)
    fixed = {}
    if old.family == "genexp":
        law = "goodrich" if (old.shape or 0) > 0 else "frechet"
        counterpart = replace(counterpart, law=law, mirrored=old.scale < 0)
    if arguments.get("de") == 1:
        counterpart = replace(counterpart, law="exponential2")
    elif arguments.get("de") is not None:
        fixed["shape"] = float(arguments["de"])
    if arguments.get("xo") is not None:
        fixed["location"] = -old.location if counterpart.mirrored else old.location
    threshold = None
    if old.f0 is not None:
        # The moments take every value, so any threshold serves them.
        threshold = float(arguments.get("xh", np.min(x[x > old.location])))
    return replace(counterpart, fixed=fixed, threshold=threshold)
