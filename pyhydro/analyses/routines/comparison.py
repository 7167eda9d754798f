"""Why a legacy fit differs from today's fit of the same distribution.

The way from today's fit to the old one is taken a step at a time, and each step is a whole fit:

1. Today's method, with the sign that the routine chose or is confined to.
2. The routine in its plainest form: with no limit XS, not as listed, and not improved.
3. The routine with its XS.
4. The routine as it was called.

A cause's share is the change of level over its step, so the shares add up to the difference.
"""

import contextlib
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pyhydro.analyses.routines.counterpart import Counterpart, TodaysFit, counterpart_of
from pyhydro.base.arguments import Array
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, figure
from pyhydro.distributions.distribution import Distribution
from pyhydro.legacy import OrstomFit
from pyhydro.legacy._orstom.fitting import is_far, skewness_of

OldFit = OrstomFit | Distribution
#: The arguments that turn a routine's plainest form into the one that was called.
_VARIANTS = ("as_listed", "improved")
#: A log-likelihood that is lower by less than this is at the same maximum.
_SAME_MAXIMUM = 0.01


def distribution_of(old: OldFit) -> Distribution:
    """Return the distribution that a routine fitted."""
    return old.distribution if isinstance(old, OrstomFit) else old


class Reason(NamedTuple):
    """Why the fits differ: a code that does not change, and the subject of a sentence."""

    code: str
    words: str


class CausalStep(NamedTuple):
    """A cause, and the distribution once it and those before it have acted."""

    cause: Reason
    distribution: Distribution


class LegacyComparison:
    """Today's fit beside a routine's, and the steps from one to the other.

    Where today's method has no fit, `today` is None and `refusal` says why.
    """

    def __init__(
        self,
        routine: Callable[..., OldFit],
        arguments: Mapping[str, Any],
        old: OldFit,
        x: Array,
        extreme: str,
    ) -> None:
        """Fit the values `x` in today's way, and run the routine again for each step."""
        self._routine = routine
        self._arguments = arguments
        self._old = old
        self._x = x
        self._same_sign = counterpart_of(routine.__name__, arguments, old, x)
        counterpart = self._same_sign
        if isinstance(old, OrstomFit) and counterpart.law == "gumbel_min" and extreme == "high":
            counterpart = replace(counterpart, law="gumbel")
        self._counterpart = counterpart
        self.today: TodaysFit | None = None
        self.refusal: str | None = None
        self.steps: list[CausalStep] = []
        try:
            self.today = counterpart.fitted_to(x)
        except (DataError, FitError) as error:
            self.refusal = str(error)
        else:
            self.steps = list(self._steps_from(self.today))

    def _run_again(self, **changes: Any) -> OldFit | None:
        """Return the routine's fit with some arguments changed, or None if it then has none."""
        if not changes:
            return self._old
        with collected(), contextlib.suppress(DataError, FitError):
            return self._routine(**{**self._arguments, **changes})
        return None

    def _sign_step(
        self, today: TodaysFit, unlimited: OldFit | None
    ) -> tuple[Reason, TodaysFit] | None:
        if self._same_sign != self._counterpart:
            skewness = figure(skewness_of(self._x), 2)
            words = (
                "the reversed sign of the scale, which makes this Gumbel's distribution for minima "
                f"because the sample's skewness is {skewness},"
            )
            return Reason("reversed_sign", words), self._same_sign.fitted_to(self._x)
        if today.distribution.law == "pearson3" and today.distribution.params["scale"] < 0:
            words = (
                "the sign of the scale, which the routine keeps positive where today's fit takes a "
                "negative skew,"
            )
            if isinstance(unlimited, OrstomFit) and not (is_far(unlimited) or unlimited.fallback):
                # The likelihood has a maximum on that side too, and the routine has found it.
                return Reason("reversed_sign", words), TodaysFit(unlimited.distribution, "ml", [])
            # Without one, a positive scale leads Pearson III to its normal limit.
            normal = Counterpart("normal", today.method).fitted_to(self._x)
            return Reason("reversed_sign", words), normal
        return None

    def _cause_in_method(self, plain: OldFit, today: TodaysFit) -> Reason:
        """Return why the routine's plainest form differs from today's fit of the same sign."""
        if isinstance(plain, Distribution):
            return Reason("approximation", "Hosking's approximation of the shape, past its range,")
        if plain.f0 == 0:
            return Reason("raised_mass", "the mass F0, raised to zero with no new fit of the rest,")
        if today.method == "mom" or plain.family == "normal":
            words = "the correction of the sample's moments for bias, as by the divisor n - 1,"
            return Reason("unbiased_moments", words)
        if plain.fallback and today.is_held:
            words = (
                "the lack of a maximum in the likelihood, which the routine meets by a fallback on "
                f"the {plain.fallback} and today's fit by holding its shape,"
            )
            return Reason("fallback", words)
        if plain.fallback:
            words = (
                f"the fallback on the {plain.fallback}, in place of the likelihood's equation for "
                "the bound,"
            )
            return Reason("fallback", words)
        if is_far(plain):
            return Reason(
                "stopped_search", "a search that stopped far from the sample, at no root,"
            )
        shortfall = float(
            np.sum(today.distribution.logpdf(self._x)) - np.sum(plain.distribution.logpdf(self._x))
        )
        if plain.f0 is None and shortfall > _SAME_MAXIMUM and not today.is_held:
            words = (
                "a search that stopped short of the likelihood's maximum, by "
                f"{figure(shortfall, 2)} in its logarithm,"
            )
            return Reason("stopped_search", words)
        if today.is_held and shortfall < 0:
            words = "today's limit on the shape, which the routine passes for a higher likelihood,"
            return Reason("limit_of_today", words)
        if today.is_held:
            words = "a search that stopped at a root, where today's goes on to its limit of shape,"
            return Reason("stopped_search", words)
        return Reason("stopped_search", "a search that stopped elsewhere than today's")

    def _cause_at_limit(self, unlimited: OldFit | None) -> Reason:
        held = f"the bound held at XS = {figure(self._arguments['xs'])}"
        if not isinstance(unlimited, OrstomFit):
            return Reason("bound_at_xs", held)
        if is_far(unlimited):
            return Reason("bound_at_xs", f"{held}, where it would recede far from the sample,")
        return Reason("bound_at_xs", f"{held}, where it would be {figure(unlimited.location, 3)},")

    def _cause_in_variant(self) -> Reason:
        if self._arguments.get("improved"):
            return Reason("improved_moments", "the paper's improvement of the ratios of moments")
        if "xh" in self._arguments:
            words = "the listing's search, which also drops the values equal to the threshold,"
            return Reason("as_listed", words)
        return Reason(
            "as_listed", "the listing's search, which stopped elsewhere than the mended one,"
        )

    def _steps_from(self, today: TodaysFit) -> Iterator[CausalStep]:
        variants = {name: False for name in _VARIANTS if self._arguments.get(name)}
        plain = self._run_again(**variants)
        if plain is None:
            plain = self._old
            variants = {}
        unlimited: OldFit | None = plain
        if isinstance(plain, OrstomFit) and plain.at_limit:
            unlimited = self._run_again(**variants, xs=-math.copysign(math.inf, plain.scale))
        if sign := self._sign_step(today, unlimited):
            cause, today = sign
            yield CausalStep(cause, today.distribution)
        if unlimited is not None:
            yield CausalStep(self._cause_in_method(unlimited, today), distribution_of(unlimited))
        if unlimited is not plain:
            yield CausalStep(self._cause_at_limit(unlimited), distribution_of(plain))
        if variants:
            yield CausalStep(self._cause_in_variant(), distribution_of(self._old))
